// The rules that hold the architecture. eslint.config.mjs says where each applies.
import { layers } from './layers.mjs'
import { lazyForm } from './lazy-form.mjs'
import { noNode } from './no-node.mjs'

export default { rules: { layers, 'lazy-form': lazyForm, 'no-node': noNode } }
