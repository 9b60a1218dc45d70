import { preloadImportsOf } from './code-cache'

preloadImportsOf('index.js')
