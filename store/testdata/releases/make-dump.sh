#!/bin/sh
# Uses the command as it is now, and keeps the database that this makes as
# schema-N.sql.gz. Run it for each release that adds a migration, and keep the older
# dumps: a test proves that each can still be migrated and read.
set -eu
cd "$(dirname "$0")"
work=$(mktemp -d)
chmod 755 "$work"
go build -o "$work/headroom" ../../../cmd/headroom
export PATH="$work:$PATH" HEADROOM_HOME="$work/home" HEADROOM_AUTHOR=planner HEADROOM_DATABASE_URL=
trap 'headroom db stop; rm -rf "$work"' EXIT
headroom db start
url=$(headroom db url)
services="services 'é' \\ 東京"

headroom submit services.yaml -m 'the first plan'
headroom optimize services.yaml
printf 'time,flow,node,rate\n2026-01-05T12:00:00Z,default,web,140\n' > "$work/arrivals.csv"
headroom traffic add "$services" "$work/arrivals.csv"
headroom schedule add "$services" --cron '0 3 * * *' --window all --growth 10%
headroom schedule run "$services"

headroom optimize network.yaml
headroom traffic add network noon.xml
headroom schedule add network --cron '0 4 * * 1' --tz Europe/Berlin --window all --growth 50%
headroom schedule run network
headroom worker --once --concurrency 1

# Logs, plans, each kind of queue, a budget, and chosen links and weights.
examples=../../../examples
for model in pdf-service call-centre ring web-shop emergency-department; do
    headroom optimize "$examples/$model.yaml"
done
headroom optimize web-shop --budget 2500 --choose -m 'room to grow'
headroom optimize layout.yaml
headroom schedule add web-shop --cron @daily --min-samples 10 --query 'rate(requests_total[5m])' --label node=service

sed 's/delay: 60ms/delay: 1ms/' services.yaml > "$work/infeasible.yaml"
headroom optimize "$work/infeasible.yaml" || test $? = 3
headroom submit services.yaml --queue # This run stays in the queue.

# Workers are named after their machine, which the dump should not be.
psql --quiet --dbname "$url" --command "UPDATE headroom.runs SET worker = 'worker' WHERE worker IS NOT NULL" \
    --command "UPDATE river.river_job SET attempted_by = '{worker}' WHERE attempted_by IS NOT NULL"
schema=$(psql --no-align --tuples-only --dbname "$url" --command 'SELECT max(version_id) FROM headroom.migrations')
# Leave out psql's backslash commands, and a setting that older servers lack.
pg_dump --rows-per-insert 100 --no-owner --no-privileges --no-comments --no-toast-compression --dbname "$url" |
    grep -Ev '^(\\(un)?restrict |SET transaction_timeout )' | gzip -9n > "schema-$schema.sql.gz"
