# One web node, one worker, PostgreSQL, and Caddy for TLS. Set DISDRONET_HOST and POSTGRES_PASSWORD in a file .env beside this one.
name: disdronet

# Docker's default keeps every line for ever.
x-logging: &logging
  driver: json-file
  options: { max-size: 10m, max-file: "5" }

x-node: &node
  build: ..
  restart: unless-stopped
  logging: *logging
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  networks: [inside]
  depends_on:
    postgres:
      condition: service_healthy
  environment:
    ConnectionStrings__DisdroNet: Host=postgres;Username=disdronet;Database=disdronet
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    DISDRONET_ADMIN_TOKEN: ${DISDRONET_ADMIN_TOKEN:-}
    Email__Host: ${EMAIL_HOST:-}
    Email__Port: ${EMAIL_PORT:-}
    Email__Security: ${EMAIL_SECURITY:-}
    Email__UserName: ${EMAIL_USER_NAME:-}
    Email__Password: ${EMAIL_PASSWORD:-}
    Email__From: ${EMAIL_FROM:-}
    Email__To: ${EMAIL_TO:-}
    Email__DashboardUrl: https://${DISDRONET_HOST}
    Proxy__Trusted: 172.29.0.0/24

services:
  web:
    <<: *node
    command: [--role, web]
    # A fixed name rules out --scale: Caddy would take the copies for one node, and could not keep a page on its own.
    container_name: disdronet-web

  worker:
    <<: *node
    command: [--role, worker]

  postgres:
    image: postgres:16
    # Ten nodes at 42 each, and room for a backup.
    command: [postgres, -c, max_connections=430]
    restart: unless-stopped
    logging: *logging
    networks: [inside]
    environment:
      POSTGRES_USER: disdronet
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, disdronet]
      interval: 5s

  proxy:
    image: caddy:2
    restart: unless-stopped
    logging: *logging
    networks: [inside]
    ports: ["80:80", "443:443"]
    environment:
      DISDRONET_HOST: ${DISDRONET_HOST:?Set DISDRONET_HOST in .env}
      DISDRONET_UPSTREAMS: web:8080
    volumes: ["./Caddyfile:/etc/caddy/Caddyfile:ro", "certificates:/data"]

networks:
  inside:
    ipam:
      config: [{ subnet: 172.29.0.0/24 }]

volumes:
  database:
  certificates:
