# PostgreSQL and a worker for a team, and under the profile "grafana" a dashboard.
# The passwords come from the environment or a .env file: see docs/reference/database.md.
name: headroom

x-headroom: &headroom
  build: .
  environment:
    HEADROOM_DATABASE_URL: postgres://headroom@postgres:5432/headroom?sslmode=disable
    HEADROOM_PROMETHEUS_URL: ${HEADROOM_PROMETHEUS_URL:-}
    HEADROOM_PROMETHEUS_TOKEN: ${HEADROOM_PROMETHEUS_TOKEN:-}
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: headroom
      POSTGRES_DB: headroom
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    ports:
      - "127.0.0.1:${POSTGRES_PORT:-5432}:5432"
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 256mb
    healthcheck:
      # Over TCP, because the server that creates the data answers only on a socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=headroom, --dbname=headroom]
      interval: 2s
      retries: 30

  worker:
    <<: *headroom
    command: [worker]
    restart: unless-stopped
    # Time for a run in progress to end after SIGTERM.
    stop_grace_period: 90s
    depends_on:
      postgres: {condition: service_healthy}

  # Two steps that run once: create Grafana's role, then let it read the bi views.
  grafana-role:
    profiles: [grafana]
    image: postgres:17
    command: [sh, /create-role.sh]
    environment:
      PGHOST: postgres
      PGUSER: headroom
      PGDATABASE: headroom
      PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
      # The script insists on these. Here that would bind those who run no Grafana.
      GRAFANA_DATABASE_PASSWORD: ${GRAFANA_DATABASE_PASSWORD:-}
      GRAFANA_ADMIN_PASSWORD: ${GRAFANA_ADMIN_PASSWORD:-}
    volumes:
      - ./deploy/grafana/create-role.sh:/create-role.sh:ro
    depends_on:
      postgres: {condition: service_healthy}

  grafana-grant:
    <<: *headroom
    profiles: [grafana]
    command: [db, grant, grafana]
    depends_on:
      grafana-role: {condition: service_completed_successfully}

  grafana:
    profiles: [grafana]
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_ADMIN_PASSWORD:-}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/headroom.json
      GRAFANA_DATABASE_PASSWORD: ${GRAFANA_DATABASE_PASSWORD:-}
    ports:
      - "127.0.0.1:${GRAFANA_PORT:-3000}:3000"
    volumes:
      - grafana:/var/lib/grafana
      - ./deploy/grafana/datasource.yaml:/etc/grafana/provisioning/datasources/headroom.yaml:ro
      - ./deploy/grafana/provider.yaml:/etc/grafana/provisioning/dashboards/headroom.yaml:ro
      - ./deploy/grafana/dashboard.json:/etc/grafana/dashboards/headroom.json:ro
    depends_on:
      grafana-grant: {condition: service_completed_successfully}

volumes:
  postgres:
  grafana:
