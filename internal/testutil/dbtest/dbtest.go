// Package dbtest gives tests real PostgreSQL databases: one temporary private
// server for a package, and in it a database for each test.
package dbtest

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/headroom/headroom/migrations"
	"github.com/headroom/headroom/store/local"
)

const template = "migrated"

var (
	home      string
	server    *local.Server
	databases atomic.Int64
)

// Main runs a package's tests, and then removes the server if any test started it.
// Call it from TestMain.
func Main(m interface{ Run() int }) { os.Exit(Run(m)) }

// Run is Main for a caller that exits by itself. It returns the exit code.
func Run(m interface{ Run() int }) int {
	defer func() {
		if server != nil {
			server.Close()
		}
		if home != "" {
			os.RemoveAll(home)
		}
	}()
	return m.Run()
}

var start = sync.OnceValue(func() (err error) {
	ctx := context.Background()
	if home, err = os.MkdirTemp("", "headroom-test-"); err != nil {
		return err
	}
	if server, err = local.Open(ctx, home); err != nil {
		return err
	}
	// Tests need not survive a power cut.
	err = execute(server.URL(), `ALTER SYSTEM SET fsync = off`, `SELECT pg_reload_conf()`, `CREATE DATABASE `+template)
	if err != nil {
		return err
	}
	config, err := pgxpool.ParseConfig(urlOf(template))
	if err != nil {
		return err
	}
	return migrations.Up(ctx, config)
})

func urlOf(database string) string {
	return strings.Replace(server.URL(), "///headroom?", "///"+database+"?", 1)
}

// URL returns a new, migrated database, which is dropped when the test ends.
func URL(t testing.TB) string { return clone(t, template) }

// EmptyURL returns a new database in which Headroom has never run.
func EmptyURL(t testing.TB) string { return clone(t, "template0") }

func clone(t testing.TB, from string) string {
	t.Helper()
	if err := start(); err != nil {
		t.Fatalf("start PostgreSQL: %v", err)
	}
	name := fmt.Sprintf("test%d", databases.Add(1))
	Exec(t, server.URL(), fmt.Sprintf(`CREATE DATABASE %s TEMPLATE %s`, name, from))
	t.Cleanup(func() { Exec(t, server.URL(), fmt.Sprintf(`DROP DATABASE %s WITH (FORCE)`, name)) })
	return urlOf(name)
}

// Exec runs statements in a database, each in its own transaction.
func Exec(t testing.TB, url string, statements ...string) {
	t.Helper()
	if err := execute(url, statements...); err != nil {
		t.Fatal(err)
	}
}

func execute(url string, statements ...string) error {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	for _, statement := range statements {
		if _, err := conn.Exec(ctx, statement); err != nil {
			return fmt.Errorf("%s: %w", statement, err)
		}
	}
	return nil
}

// Home returns an empty folder for a private server, which is stopped and removed
// when the test ends. Unlike t.TempDir, it works for root.
func Home(t testing.TB) string {
	t.Helper()
	home, err := os.MkdirTemp("", "headroom-test-")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := local.Stop(context.Background(), home); err != nil {
			t.Error(err)
		}
		os.RemoveAll(home)
	})
	return home
}

// OwnServer starts a server for one test alone. It returns the URL of its empty
// database, and a function that restarts it.
func OwnServer(t testing.TB) (url string, restart func()) {
	t.Helper()
	home := Home(t)
	restart = func() {
		t.Helper()
		err := local.Stop(t.Context(), home)
		if err == nil {
			url, err = local.Start(t.Context(), home)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	restart()
	return url, restart
}
