export { explain, reportOf } from './report';
export { traceFailure, traceSnapshot } from './trace';
