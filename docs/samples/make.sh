#!/usr/bin/env bash
# Makes a new folder with the files that the manual's examples use: bash make.sh FOLDER
set -euo pipefail
docs=$(cd "$(dirname "$0")/.." && pwd)
mkdir -- "${1:?name a new folder}"
cd -- "$1"
cp "$docs"/samples/*.{ts,html,json,gz,bmp,jpg,png} "$docs"/examples/*.ts .
chmod +x ./*.ts

# put FILE [TEXT]: TEXT may have \n and the like.
put() {
  mkdir -p "$(dirname "$1")"
  printf %b "${2:-}" > "$1"
}
# fill FILE BYTES
fill() {
  put "$1"
  head -c "$2" /dev/urandom > "$1"
}

# md5list and sync-mtimes
for name in cat dog sea; do put photos/$name.jpg "$name\n"; done
touch -d 2024-08-01 photos/* photos
put amd64.iso 'a\n'
put arm64.iso 'b\n'
sha256sum ./*.iso > SHA256SUMS
rm arm64.iso

# filecount
fill var/log/app.log 5200000
fill var/log/app.log.1.gz 910000
fill var/log/error.log 300
fill var/cache/index.db 2048000
for id in {1..500}; do : > var/cache/session-$id; done
touch -d 2020-01-01 var/log/*.gz

# replace and purge
put sites/shop.conf 'listen 80;\nserver_name old.example.org;\n'
put sites/blog.conf 'listen 8080;\n'
put from-windows.txt 'one\r\ntwo\r\n'
for day in 1 2 3 4; do
  fill backups/db-0$day.sql.gz 2048
  touch -d 2020-01-0$day backups/db-0$day.sql.gz
done
put spool/2020/job job
put spool/hold/job job
mkdir spool/incoming
touch -d 2020-01-01 spool/*/job

# replace-var
put app.env 'export PORT=80 # public\n'
put sshd_config '#X11Forwarding no\nUsePAM yes\nMatch User bob\n  X11Forwarding no\n'
put my.cnf '[client]\nport = 3306\n\n[mysqld]\nport = 3306\n'
put php.ini 'extension=curl\nextension=gd\n'

# ping-monitor: an hour with two outages and five lossy minutes, all past the router.
awk 'BEGIN {
  for (s = 0; s < 3600; s++) {
    lost = (s >= 600 && s < 695) || (s >= 1595 && s < 1895 && s % 4 == 3) || (s >= 2795 && s < 2835)
    result = lost ? "timeout" : "ok time=10ms"
    print 1766000000 + s, "203.0.113.2", result
    print 1766000000 + s, "100.64.0.1", result, "role=next-hop"
    print 1766000000 + s, "192.168.1.1 ok time=1ms role=gateway"
  }
}' > home.log
put old.log 'PING 203.0.113.2 (203.0.113.2) 56(84) bytes of data.\n'
for n in 1 2 3 9 10; do
  echo "[$((1766000000 + n)).1] 64 bytes from 203.0.113.2: icmp_seq=$n ttl=57 time=20.5 ms"
done >> old.log
put targets.txt '# The office\n127.0.0.1  Router\n127.0.0.2  Mail server\n'

# Scripts
for name in logs/{access,error,today}.log archived/app.log{,.gz}; do put $name; done
touch -d '40 days ago' logs/access.log archived/app.log
touch -d '3 days ago' logs/error.log

# One-liners
printf '192.0.2.%s - - [17/Dec/2025:20:33:20 +0000] "GET %s HTTP/1.1" %s %s\n' \
  7 / 200 512 9 /cart 502 157 7 /logo.png 200 4096 > access.log
put passwd 'root:x:0:0::/root:/bin/bash\ndeploy:x:1000:1000::/home/deploy:/bin/sh\n'
put hosts.txt 'web2\nweb1\nweb2\n'
put allow.txt '192.0.2.1, 192.0.2.20\n192.0.2.256\n192.0.2.1, \n'
put sizes.txt '993 notes.txt\n510243 dump.sql\n'
put df.txt 'Filesystem Size Used Avail Use% Mounted on\n/dev/sda1 20G 17G 3.0G 85% /\n/dev/sdb1 1.8T 160G 1.6T 9% /srv\n'
put deploy.log 'idle\nSTART\npulled\nDONE\nidle\n'
put package.json '{ "version": "2.4.1" }\n'
put files.txt 'hosts.txt\npasswd\n'
printf '{"level":"%s","path":"%s","ms":%s}\n' info / 12 warn /cart 1840 info /help 31 > app.jsonl
put servers.csv '\xef\xbb\xbfhost;role;cores\r\nweb1;web;4\r\ndb1;"db; backup";16\r\n'
put etc/app.conf 'timeout=9\n'
printf '[net]\r\ntimeout=5\r\n' | iconv -t UTF-16 > etc/agent.ini
ln -s gone etc/dangling
fill uploads/a.jpg 2000
fill uploads/b.jpg 2000
cp uploads/a.jpg 'uploads/copy of a.jpg'

# The extras
put shop/a.php
cat > sync.mjs <<'END'
import { once } from "node:events";
import { createServer } from "node:http";
const server = createServer((_, response) => response.end()).listen(0, "127.0.0.1");
await once(server, "listening");
const api = `http://127.0.0.1:${server.address().port}`;
await fetch(`${api}/orders?api_key=secret`);
for (let id = 1; id <= 25; id++) await fetch(`${api}/orders/${id}`);
server.close();
END
