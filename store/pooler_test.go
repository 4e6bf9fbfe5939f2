package store

import (
	"log/slog"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/headroom/headroom/internal/testutil/dbtest"
	"github.com/headroom/headroom/migrations"
)

const locksOnMigrations = `SELECT count(*) FROM pg_locks l JOIN pg_database d ON d.oid = l.database
	WHERE locktype = 'advisory' AND datname = current_database()`

func TestTransactionPoolerIsRefused(t *testing.T) {
	t.Parallel()
	for _, settings := range [][]string{
		{"pool_mode = transaction"},
		{"pool_mode = transaction", "default_pool_size = 1"},
		{"pool_mode = transaction", "server_round_robin = 1"},
		{"pool_mode = statement"},
	} {
		url := dbtest.EmptyURL(t)
		pooled := dbtest.Pooler(t, url, settings...)
		for range 2 { // The second try meets whatever the first left in the pool.
			_, _, err := Migrate(t.Context(), pooled)
			wantFault(t, err, false, "session mode")
		}
		direct, err := connect(t.Context(), url, Options{})
		check(t, err)
		defer direct.Close()
		wantSame(t, scalar[int](t, direct, locksOnMigrations), 0)
		wantSame(t, scalar[int](t, direct, `SELECT count(*) FROM pg_namespace WHERE nspname = 'headroom'`), 0)
	}
}

func TestTransactionPoolerBeforeADatabaseThatIsUpToDate(t *testing.T) {
	t.Parallel()
	pooled := dbtest.Pooler(t, dbtest.URL(t), "pool_mode = transaction")
	_, _, err := Migrate(t.Context(), pooled)
	wantFault(t, err, false, "session mode")
	wantFault(t, openURL(t, pooled).Work(t.Context(), WorkOptions{Once: true}, chooseNew), false, "session mode")
}

func TestSessionPoolerWorks(t *testing.T) {
	t.Parallel()
	url := dbtest.EmptyURL(t)
	pooled := dbtest.Pooler(t, url, "pool_mode = session")
	s := siteAt(t, pooled)
	s.queue()
	s.workOnce(1, chooseNew)
	s.wantCount("bi.runs WHERE outcome = 'chosen'", 1)
	s.wantCount("("+strings.Replace(locksOnMigrations, "count(*)", "", 1)+") AS locks", 0)

	_, err := Open(t.Context(), pooled+"&dbname=absent", Options{})
	wantFault(t, err, false, "was refused by its pooler", "correct the URL")
}

func TestPoolerWithoutAConnectionIsAPassingFault(t *testing.T) {
	t.Parallel()
	away := dbtest.Pooler(t, "user=headroom dbname=headroom host="+t.TempDir(), "client_login_timeout = 0.1")
	_, err := Open(t.Context(), away, Options{})
	wantFault(t, err, true, "the pooler of", "try again")

	full := dbtest.Pooler(t, dbtest.URL(t), "default_pool_size = 1", "query_wait_timeout = 0.1")
	openURL(t, full)
	_, err = Open(t.Context(), full, Options{})
	wantFault(t, err, true, "query_wait_timeout")
}

func TestWaitForAnotherMigrationIsReportedAndEnds(t *testing.T) {
	t.Parallel()
	url := dbtest.EmptyURL(t)
	holder, err := pgx.Connect(t.Context(), url)
	check(t, err)
	defer holder.Close(t.Context())
	pid := rowsAsText(t, holder, `SELECT pg_backend_pid() FROM pg_advisory_lock(x'68656164726f6f6d'::bigint)`)[0]

	var log strings.Builder
	_, _, err = MigrateWith(t.Context(), url+"&lock_timeout=1500", Options{Log: slog.New(slog.NewTextHandler(&log, nil))})
	wantFault(t, err, true, "after 1.5s", "pg_terminate_backend("+pid+")")
	if !strings.Contains(log.String(), "waiting for another program's migration\" server_pid="+pid) {
		t.Errorf("the log is %q", &log)
	}

	dbtest.Exec(t, url, `SELECT pg_terminate_backend(`+pid+`)`)
	_, to, err := Migrate(t.Context(), url)
	check(t, err)
	wantSame(t, to, migrations.Latest())
}
