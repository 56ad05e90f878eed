import { ensureCommand } from '../../scripts/apt.mjs';

export default function install() {
  ensureCommand('etcd', ['etcd-server']);
  ensureCommand('etcdctl', ['etcd-client']);
}
