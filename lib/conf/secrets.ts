const SECRET = /secret|password|token|access[._]?key|url/i

/** Whether a setting or an option may hold a credential. */
export function isSecret(key: string, value: string): boolean {
  return SECRET.test(key) || /password=/i.test(value)
}
