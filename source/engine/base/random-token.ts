/** Letters and digits that keep names and ids apart. It is no secret, and spares loading `node:crypto`. */
export const randomToken = (): string => Math.random().toString(36).slice(2, 10);
