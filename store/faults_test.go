package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"testing"

	"github.com/headroom/headroom/internal/testutil/dbtest"
	"github.com/headroom/headroom/model/result"
)

const password = "hunter2"

// wantFault checks a fault's message, and whether it is marked as one that may pass.
func wantFault(t *testing.T, err error, passing bool, phrases ...string) {
	t.Helper()
	wantError(t, err, phrases...)
	if errors.Is(err, ErrUnavailable) != passing {
		t.Errorf("%q: ErrUnavailable is %v", err, !passing)
	}
	if text := fmt.Sprintf("%+v", err); strings.Contains(text, password) || strings.Contains(text, "\n") {
		t.Errorf("%q holds the password or a second line", text)
	}
}

// listen runs a server that is no database, and returns a URL for it.
func listen(t *testing.T, serve func(net.Conn)) (url string, listener net.Listener) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	t.Cleanup(func() { listener.Close() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go func() { serve(conn); conn.Close() }()
		}
	}()
	return fmt.Sprintf("postgres://planner:%s@%s/plans?connect_timeout=1", password, listener.Addr()), listener
}

func TestUnreachableServer(t *testing.T) {
	closed, listener := listen(t, func(net.Conn) {})
	hangsUp, _ := listen(t, func(net.Conn) {})
	silent, _ := listen(t, func(conn net.Conn) { io.Copy(io.Discard, conn) })
	listener.Close()
	for url, cause := range map[string]string{closed: "refused", silent: "no answer in time", hangsUp: "127.0.0.1"} {
		_, err := Open(t.Context(), url, Options{})
		wantFault(t, err, true, `cannot reach database "plans" at 127.0.0.1:`, cause, "check that the server is running")
	}
}

func TestMalformedURLHidesThePassword(t *testing.T) {
	for _, url := range []string{
		"postgres://planner:hunter2@db:port/plans",
		"postgres://planner:x@hunter2@db/plans",
		"postgres://planner:12/hunter2@db/plans",
		"postgres://planner:hunter2/x@db/plans",
		"postgres://planner:hunter2%zz@db/plans",
		"postgres://planner:hunter2@db/plans?sslmode=wrong",
		"postgres:/planner:hunter2@db/plans",
		"planner:hunter2@db/plans?sslmode=disable",
		"mysql://planner:hunter2@db/plans?tls=true",
		"jdbc:postgresql://db/plans?user=planner&password=hunter2",
		"host=db password='hunter2",
	} {
		_, err := parseURL(url)
		if err == nil {
			t.Errorf("%s is accepted", url)
			continue
		}
		wantFault(t, err, false, "malformed", "percent-encoded")
		wantProblem(t, err)
	}
	config, err := parseURL("postgres://me%40corp:a%40b%2Fc@db/plans?application_name=a@b")
	check(t, err)
	wantSame(t, config.ConnConfig.Password, "a@b/c")
}

// asRole returns a URL for a new role. Roles belong to the whole server, so its
// name is made from the database's.
func asRole(t testing.TB, url, suffix, options string) (roleURL, role string) {
	config, err := parseURL(url)
	check(t, err)
	role = config.ConnConfig.Database + "_" + suffix
	dbtest.Exec(t, url, "CREATE ROLE "+role+" LOGIN "+options)
	return strings.Replace(url, "user=headroom", "user="+role, 1), role
}

func TestWrongPassword(t *testing.T) {
	url, restart := dbtest.OwnServer(t)
	rules := scalar[string](t, openURL(t, url), `SHOW hba_file`)
	roleURL, role := asRole(t, url, "member", "PASSWORD 'right' IN ROLE headroom")
	check(t, os.WriteFile(rules, []byte("local all "+role+" scram-sha-256\nlocal all all trust\n"), 0o600))
	restart()
	_, err := Open(t.Context(), roleURL+"&password="+password, Options{})
	wantFault(t, err, false, "refused the login", "password authentication failed", "PGPASSWORD")
	mustSaveVersion(t, openURL(t, roleURL+"&password=right"), shop(100))
}

func TestMissingDatabaseOrRights(t *testing.T) {
	_, err := Open(t.Context(), dbtest.EmptyURL(t)+"&dbname=absent&password="+password, Options{})
	wantFault(t, err, false, `"absent" does not exist`, "CREATE DATABASE")

	for _, url := range []string{dbtest.EmptyURL(t), dbtest.URL(t)} {
		roleURL, _ := asRole(t, url, "stranger", "")
		_, err = Open(t.Context(), roleURL+"&password="+password, Options{})
		wantFault(t, err, false, "permission denied", "the role that owns the database")
	}

	url := dbtest.EmptyURL(t)
	dbtest.Exec(t, url, `CREATE SCHEMA bi`)
	_, err = Open(t.Context(), url, Options{})
	wantFault(t, err, false, `schema "bi" already exists`, "a database of its own")
}

// wantNoDesign checks that a failed write left nothing, and that the next one works.
func wantNoDesign(t *testing.T, s *Store, failed NewDesign) {
	t.Helper()
	wantSame(t, scalar[int](t, s, `SELECT count(*) FROM (
		SELECT FROM headroom.designs UNION ALL SELECT FROM headroom.design_resources UNION ALL SELECT FROM headroom.design_queues
		UNION ALL SELECT FROM headroom.reports UNION ALL SELECT FROM headroom.choices) AS remains`), 0)
	wantSame(t, failed.Result.DesignID, (*int64)(nil))
	wantSame(t, mustSaveDesign(t, s, shopDesign(result.Optimal, 2)).Chosen, true)
}

// interrupted returns a design that calls meanwhile in the midst of its transaction.
func interrupted(meanwhile func() error) NewDesign {
	d := shopDesign(result.Optimal, 1)
	render := d.Reports
	d.Reports = func(r *result.Result) ([]Report, error) {
		if err := meanwhile(); err != nil {
			return nil, err
		}
		return render(r)
	}
	return d
}

func TestLostConnectionLeavesNoDesign(t *testing.T) {
	url := dbtest.URL(t)
	s := openURL(t, url+"&password="+password)
	mustSaveVersion(t, s, shop(100))
	d := interrupted(func() error {
		dbtest.Exec(t, url, `SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity
			WHERE datname = current_database() AND application_name = 'headroom'`)
		return nil
	})
	_, err := s.SaveDesign(t.Context(), d)
	wantFault(t, err, true, "lost the connection", "nothing was half-written")
	wantNoDesign(t, s, d)
}

func TestCancelLeavesNoDesign(t *testing.T) {
	s := openStore(t)
	mustSaveVersion(t, s, shop(100))
	ctx, cancel := context.WithCancel(t.Context())
	d := interrupted(func() error { cancel(); return nil })
	if _, err := s.SaveDesign(ctx, d); err != context.Canceled {
		t.Errorf("the error is %v", err)
	}
	wantNoDesign(t, s, d)
}

func TestFailedReportLeavesNoDesign(t *testing.T) {
	s := openStore(t)
	mustSaveVersion(t, s, shop(100))
	d := interrupted(func() error { return errors.New("no ink") })
	_, err := s.SaveDesign(t.Context(), d)
	wantError(t, err, "no ink")
	wantNoDesign(t, s, d)
}

// A trigger stands in for the disk, with the error that PostgreSQL gives.
func TestFullDiskLeavesNoDesign(t *testing.T) {
	url := dbtest.URL(t)
	s := openURL(t, url)
	mustSaveVersion(t, s, shop(100))
	dbtest.Exec(t, url, `CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql AS
		$$ BEGIN RAISE disk_full USING MESSAGE = 'could not extend file: No space left on device'; END $$`,
		`CREATE TRIGGER no_space BEFORE INSERT ON headroom.choices EXECUTE FUNCTION no_space()`)
	d := shopDesign(result.Optimal, 1)
	_, err := s.SaveDesign(t.Context(), d)
	wantFault(t, err, false, "out of disk space", "free some space")
	dbtest.Exec(t, url, `DROP TRIGGER no_space ON headroom.choices`)
	wantNoDesign(t, s, d)
}
