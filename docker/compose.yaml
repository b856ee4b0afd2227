# Shale on a separate PostgreSQL, and an application that uses it. See docs/deployment.md.

services:
  postgres:
    image: postgres:17
    command: ["postgres", "-c", "max_locks_per_transaction=1024"]
    environment:
      POSTGRES_USER: shale
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for PostgreSQL}
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 1gb
    healthcheck:
      # Over TCP, since the image's first, temporary server listens on the socket alone.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "shale"]
      interval: 2s
      retries: 60
    restart: unless-stopped

  shale:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    environment:
      SHALE_POSTGRES: postgresql://shale@postgres/shale
      # Outside the URL, a password needs no escaping.
      PGPASSWORD: ${POSTGRES_PASSWORD}
      # For new data, we recommend folded. Collections that exist keep their layout.
      SHALE_LAYOUT: ${SHALE_LAYOUT:-paths}
      SHALE_ROOT_USER: admin
      SHALE_ROOT_PASSWORD: ${SHALE_ROOT_PASSWORD:?choose a password for the user admin}
    ports:
      - 127.0.0.1:27017:27017
    depends_on:
      postgres:
        condition: service_healthy
    stop_grace_period: 1m
    restart: unless-stopped

  example:
    build: example
    environment:
      MONGODB_URI: mongodb://shale
      MONGODB_USER: admin
      MONGODB_PASSWORD: ${SHALE_ROOT_PASSWORD}
    depends_on:
      shale:
        condition: service_healthy

volumes:
  postgres:
