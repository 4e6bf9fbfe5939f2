package dbtest

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// Program returns the path of a program that only a few tests need. Where it is not
// installed the test is skipped, unless HEADROOM_NEED_SERVERS is set, as it is in CI.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		path, err = exec.LookPath(filepath.Join("/usr/sbin", name)) // Only root has that on the PATH.
	}
	if err != nil && os.Getenv("HEADROOM_NEED_SERVERS") != "" {
		t.Fatalf("%s is not installed", name)
	} else if err != nil {
		t.Skipf("%s is not installed", name)
	}
	return path
}

// FreePort returns a port of the loopback address on which nothing listens.
func FreePort(t testing.TB) int {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

// Serve runs a server until the test ends, and returns once ready is true.
func Serve(t testing.TB, server *exec.Cmd, ready func() bool) {
	t.Helper()
	var log strings.Builder
	server.Stdout, server.Stderr = &log, &log
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	exited := make(chan struct{})
	go func() {
		server.Wait()
		close(exited)
	}()
	t.Cleanup(func() {
		server.Process.Kill()
		<-exited
	})
	defer time.AfterFunc(time.Minute, func() { server.Process.Kill() }).Stop()
	for !ready() {
		select {
		case <-exited:
			t.Fatalf("%s did not start:\n%s", server.Path, &log)
		case <-time.After(10 * time.Millisecond):
		}
	}
}

// Pooler puts PgBouncer in front of a private server's database, and returns the URL
// that goes through it. The settings are lines of its [pgbouncer] section.
func Pooler(t testing.TB, url string, settings ...string) string {
	t.Helper()
	program := Program(t, "pgbouncer")
	target, err := pgconn.ParseConfig(url)
	if err != nil {
		t.Fatal(err)
	}
	address := fmt.Sprint("127.0.0.1:", FreePort(t))
	host, port, _ := strings.Cut(address, ":")
	ini := filepath.Join(t.TempDir(), "pgbouncer.ini")
	err = os.WriteFile(ini, fmt.Appendf(nil, `[databases]
pooled = host=%s port=%d dbname=%s user=%s
[pgbouncer]
listen_addr = %s
listen_port = %s
unix_socket_dir =
auth_type = any
%s
`, target.Host, target.Port, target.Database, target.User, host, port, strings.Join(settings, "\n")), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	pooler := exec.Command(program, ini)
	if os.Geteuid() == 0 {
		// Like PostgreSQL it refuses root, and only the server's account reaches the socket.
		_, noPostgres := user.Lookup("postgres")
		account := "postgres"
		if noPostgres != nil {
			account = "nobody"
		}
		pooler.Args = append(pooler.Args, "--user", account)
	}
	Serve(t, pooler, func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
	return fmt.Sprintf("postgres://%s@%s/pooled?sslmode=disable", target.User, address)
}
