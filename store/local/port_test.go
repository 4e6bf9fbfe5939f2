//go:build unix

package local

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

func listenAnywhere(t *testing.T) (net.Listener, uint16) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	t.Cleanup(func() { listener.Close() })
	return listener, uint16(listener.Addr().(*net.TCPAddr).Port)
}

func TestPort(t *testing.T) {
	home := newHome(t, "home")
	s := open(t, home)
	defer s.Close()
	wantQuery(t, s.URL(), `CREATE ROLE analyst LOGIN PASSWORD 'right'; CREATE ROLE open LOGIN; ALTER ROLE headroom PASSWORD 'right';
		CREATE ROLE deputy LOGIN PASSWORD 'right' IN ROLE headroom; SHOW listen_addresses`, "")
	started, err := query(t.Context(), s.URL(), `SELECT pg_postmaster_start_time()`)
	check(t, err)

	listener, port := listenAnywhere(t)
	_, err = StartOnPort(t.Context(), home, port)
	wantError(t, err, fmt.Sprint("cannot have port ", port), "choose another")
	wantQuery(t, s.URL(), `SELECT pg_postmaster_start_time()`, started)

	listener.Close()
	url, err := StartOnPort(t.Context(), home, port)
	check(t, err)
	if url != s.URL() {
		t.Errorf("the URL has changed to %s", url)
	}
	wantQuery(t, url, `SHOW listen_addresses`, "127.0.0.1")
	byPort := func(login string) string { return fmt.Sprintf("postgres://%s@127.0.0.1:%d/headroom", login, port) }
	wantQuery(t, byPort("analyst:right"), `SELECT current_user`, "analyst")
	for login, refusal := range map[string]string{
		"analyst": "password authentication failed", "analyst:wrong": "password authentication failed", "open": "password authentication failed",
		"headroom": "rejects", "headroom:right": "rejects", "deputy:right": "rejects",
	} {
		_, err := query(t.Context(), byPort(login), `SELECT 1`)
		wantError(t, err, refusal)
	}

	// The port lasts through another start and a crash, until the server is stopped.
	_, err = Start(t.Context(), home)
	check(t, err)
	check(t, syscall.Kill(s.cluster.readPIDFile().pid, syscall.SIGKILL))
	for restarted := false; !restarted; time.Sleep(poll) {
		restarted, err = s.Revive(t.Context())
		check(t, err)
	}
	wantQuery(t, byPort("analyst:right"), `SELECT 1`, "1")
	status, err := Inspect(home)
	check(t, err)
	if _, err := os.Stat(filepath.Join(status.Programs, "initdb")); err != nil || status.Port != port {
		t.Errorf("the status is %+v: %v", status, err)
	}

	check(t, Stop(t.Context(), home))
	if _, err := s.Revive(t.Context()); !errors.Is(err, ErrStopped) {
		t.Errorf("reviving a stopped server gave %v", err)
	}
	_, err = Start(t.Context(), home)
	check(t, err)
	wantQuery(t, url, `SHOW listen_addresses`, "")
}
