export { etcdProvider } from './provider';
export type { EtcdOptions } from './types';
