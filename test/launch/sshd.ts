import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { start } from '../support/project.js';

export const SSHD = '/usr/sbin/sshd';

/** An sshd that root starts refuses to run without this empty folder, which a container does not have. */
const JAIL = '/run/sshd';

function freePort() {
  return new Promise<number>((settle) => {
    const server = createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => settle(port));
    });
  });
}

/** A server on loopback with throwaway keys. With `config` as its `-F`, a client reaches it as 127.0.0.1. */
export async function startSshd() {
  const folder = mkdtempSync(join(tmpdir(), 'qmexpect-sshd-'));
  const at = (name) => join(folder, name);
  for (const key of ['host', 'user']) execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', at(key)]);
  const port = await freePort();
  writeFileSync(at('known'), `[127.0.0.1]:${port} ${readFileSync(at('host.pub'), 'utf8')}`);
  writeFileSync(
    at('server'),
    `ListenAddress 127.0.0.1:${port}
     HostKey ${at('host')}
     AuthorizedKeysFile ${at('user.pub')}
     PidFile none
     StrictModes no
     PermitUserRC no
     AuthenticationMethods publickey
     SetEnv NO_COLOR=1\n`,
  );
  writeFileSync(
    at('client'),
    `Port ${port}
     IdentityFile ${at('user')}
     IdentitiesOnly yes
     IdentityAgent none
     UserKnownHostsFile ${at('known')}
     BatchMode yes\n`,
  );
  const needsJail = process.getuid() === 0 && !existsSync(JAIL);
  if (needsJail) mkdirSync(JAIL, { mode: 0o755 });
  const server = start(SSHD, ['-D', '-e', '-f', at('server')]);
  await server.printed('Server listening');
  return {
    config: at('client'),
    async stop() {
      server.child.kill();
      await server;
      rmSync(folder, { recursive: true });
      if (needsJail) rmdirSync(JAIL);
    },
  };
}
