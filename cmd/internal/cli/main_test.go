package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/headroom/headroom/internal/testutil/dbtest"
)

// repository is the module's root, seen from this package.
const repository = "../../.."

// TestMain puts this test binary on the PATH as headroom, so that tests run the
// command as a process without building it.
func TestMain(m *testing.M) {
	testscript.Main(withDatabase{m}, map[string]func(){
		"headroom": func() { os.Exit(Main()) },
	})
}

type withDatabase struct{ m *testing.M }

func (w withDatabase) Run() int { return dbtest.Run(w.m) }

// quickExit keeps the race detector from waiting a second at the end of each process.
const quickExit = "GORACE=atexit_sleep_ms=0"

// shell runs the command as a user would, in a folder and a database of its own.
type shell struct {
	t        *testing.T
	dir, url string
	env      []string
}

// newShell uses the database at url, or a private one if url is empty.
func newShell(t *testing.T, url string) *shell {
	env := append(os.Environ(), quickExit, "HEADROOM_DATABASE_URL="+url, "HEADROOM_HOME="+dbtest.Home(t))
	return &shell{t: t, dir: t.TempDir(), url: url, env: env}
}

func (s *shell) write(name, content string) {
	s.t.Helper()
	path := filepath.Join(s.dir, name)
	must(s.t, os.MkdirAll(filepath.Dir(path), 0o755))
	must(s.t, os.WriteFile(path, []byte(content), 0o644))
}

// process is one run of the command.
type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func (s *shell) command(args ...string) *process {
	p := &process{Cmd: exec.CommandContext(s.t.Context(), "headroom", args...)}
	p.Dir, p.Env, p.Stdout, p.Stderr = s.dir, s.env, &p.stdout, &p.stderr
	return p
}

func (s *shell) start(args ...string) *process {
	s.t.Helper()
	p := s.command(args...)
	must(s.t, p.Start())
	return p
}

// wait waits for a process, checks its exit code and returns its output.
func (s *shell) wait(p *process, code int) string {
	s.t.Helper()
	if got := exitCode(p.Wait()); got != code {
		s.t.Fatalf("%s: exit code %d, want %d\n%s%s", strings.Join(p.Args, " "), got, code, &p.stdout, &p.stderr)
	}
	return p.stdout.String()
}

func (s *shell) run(code int, args ...string) string {
	s.t.Helper()
	return s.wait(s.start(args...), code)
}

// exitCode returns -1 for a process that did not start, or that a signal ended.
func exitCode(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	}
	if err != nil {
		return -1
	}
	return 0
}

// query returns the rows of a statement, one a line, with | between values.
func query(url, statement string) (string, error) {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		return "", err
	}
	defer conn.Close(ctx)
	results, err := conn.PgConn().Exec(ctx, statement).ReadAll()
	if err != nil {
		return "", err
	}
	var text strings.Builder
	for _, row := range results[len(results)-1].Rows {
		fmt.Fprintf(&text, "%s\n", bytes.Join(row, []byte("|")))
	}
	return text.String(), nil
}

func (s *shell) query(statement string) string {
	s.t.Helper()
	rows, err := query(s.url, statement)
	must(s.t, err)
	return strings.TrimSpace(rows)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
