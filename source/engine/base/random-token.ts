/** A short random string for unique names. It is not secure, which avoids loading `node:crypto`. */
export const randomToken = (): string => Math.random().toString(36).slice(2, 10);
