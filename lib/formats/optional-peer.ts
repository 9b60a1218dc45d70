export { checkPeerInstalled } from '../storage/optional-peer'
