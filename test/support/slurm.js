// A Slurm cluster of one node on loopback, with its own munge, in a folder of its own.
import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findProgram } from './programs.js';

export const hasSlurm = ['munged', 'slurmctld', 'slurmd', 'sbatch'].every(findProgram);

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer());
  await Promise.all(servers.map((server) => new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => new Promise((resolve) => server.close(resolve))));
  return ports;
}

export async function waitFor(condition, what) {
  for (let tries = 0; !condition(); tries++) {
    if (tries > 600) throw new Error(`gave up waiting for ${what()}`);
    await sleep(100);
  }
}

export async function startSlurm() {
  const folder = mkdtempSync(join(tmpdir(), 'rubato-slurm-'));
  const at = (name) => join(folder, name);
  chmodSync(folder, 0o755);
  for (const name of ['state', 'spool']) mkdirSync(at(name));
  writeFileSync(at('munge.key'), randomBytes(128), { mode: 0o600 });
  const [controllerPort, nodePort] = await freePorts(2);
  const settings = {
    ClusterName: 'test',
    SlurmctldHost: 'localhost(127.0.0.1)',
    SlurmctldPort: controllerPort,
    SlurmdPort: nodePort,
    SlurmUser: userInfo().username,
    SlurmdUser: userInfo().username,
    AuthInfo: `socket=${at('munge.socket')}`,
    CommunicationParameters: 'NoCtldInAddrAny,NoInAddrAny',
    ProctrackType: 'proctrack/pgid',
    TaskPlugin: 'task/none',
    MpiDefault: 'none',
    SelectType: 'select/cons_tres',
    SelectTypeParameters: 'CR_CPU',
    SchedulerParameters: 'batch_sched_delay=0,sched_min_interval=0',
    SlurmdParameters: 'config_overrides',
    StateSaveLocation: at('state'),
    SlurmdSpoolDir: at('spool'),
    SlurmctldPidFile: at('slurmctld.pid'),
    SlurmdPidFile: at('slurmd.pid'),
    SlurmctldLogFile: at('slurmctld.log'),
    SlurmdLogFile: at('slurmd.log'),
    NodeName: 'localhost NodeAddr=127.0.0.1 CPUs=2',
    PartitionName: 'all Nodes=ALL Default=YES State=UP',
  };
  writeFileSync(
    at('slurm.conf'),
    Object.entries(settings)
      .map(([key, value]) => `${key}=${value}\n`)
      .join(''),
  );
  const env = { SLURM_CONF: at('slurm.conf') };
  const options = { env: { ...process.env, ...env } };
  const daemons = [];
  const launch = (name, ...args) => {
    const child = spawn(findProgram(name), args, { ...options, stdio: 'ignore' });
    daemons.unshift({ child, ended: new Promise((resolve) => child.on('exit', resolve)) });
  };
  const ask = (name, ...args) => spawnSync(name, args, { ...options, encoding: 'utf8' }).stdout.trim();
  const stop = async () => {
    for (const { child, ended } of daemons) {
      child.kill();
      await ended;
    }
    rmSync(folder, { recursive: true, force: true });
  };
  const logs = () =>
    ['munge.log', 'slurmctld.log', 'slurmd.log']
      .map(at)
      .filter(existsSync)
      .map((path) => readFileSync(path))
      .join('');
  try {
    const files = { socket: 'socket', 'key-file': 'key', 'pid-file': 'pid', 'seed-file': 'seed', 'log-file': 'log' };
    launch(
      'munged',
      '--foreground',
      '--force',
      ...Object.entries(files).map(([flag, ending]) => `--${flag}=${at(`munge.${ending}`)}`),
    );
    await waitFor(() => existsSync(at('munge.socket')), logs);
    launch('slurmctld', '-D');
    launch('slurmd', '-D', '-N', 'localhost');
    await waitFor(() => ask('sinfo', '--noheader', '--format=%T') === 'idle', logs);
  } catch (error) {
    await stop();
    throw error;
  }
  return { env, ask, stop };
}
