/** The helpers that word messages. A load that has nothing to say never pays for them. */
export const wording = (): typeof import('./messages') => require('./messages');
