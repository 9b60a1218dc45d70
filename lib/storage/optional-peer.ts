import { PySparkRuntimeError } from '../data/errors/exceptions'
import { host } from '../host/index'

/** Throws, with what to install, unless the optional peer dependency `name` is there. It is not loaded. */
export function checkPeerInstalled(name: string, purpose: string): void {
  if (!host.modules.isInstalled(name)) {
    const message = `${purpose} needs the package ${name}, which is not installed. Run: npm install ${name}`
    throw new PySparkRuntimeError('PACKAGE_NOT_INSTALLED', message, { parameters: { package_name: name } })
  }
}
