export { callBlocking } from '../threads/blocking-calls'
