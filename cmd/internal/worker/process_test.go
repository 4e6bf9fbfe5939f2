//go:build unix

package worker_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/headroom/headroom/internal/testutil/dbtest"
	"github.com/headroom/headroom/store"
	"github.com/headroom/headroom/store/local"
)

// process is a headroom command.
type process struct {
	cmd  *exec.Cmd
	wait func() error
	// failure is the message with which it ended. It may be read after wait.
	failure string

	mu  sync.Mutex
	log []logLine
}

type logLine struct {
	Message string `json:"message"`
	RunID   int64  `json:"run_id"`
	seen    time.Time
}

func startProcess(t *testing.T, url string, args ...string) *process {
	return startProcessWith(t, []string{"HEADROOM_DATABASE_URL=" + url}, args...)
}

// startProcessWith fails the test at any line of the log that is neither JSON nor
// the command's last words.
func startProcessWith(t *testing.T, env []string, args ...string) *process {
	p := &process{cmd: exec.Command(os.Args[0], args...)}
	p.cmd.Env = append(append(os.Environ(), asCommand+"=1"), env...)
	stderr, err := p.cmd.StderrPipe()
	if err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	var reading sync.WaitGroup
	reading.Go(func() {
		for lines := bufio.NewScanner(stderr); lines.Scan(); {
			line := logLine{seen: time.Now()}
			if failure, failed := strings.CutPrefix(lines.Text(), "headroom: "); failed {
				p.failure = failure
			} else if err := json.Unmarshal(lines.Bytes(), &line); err != nil {
				t.Errorf("the worker logged: %s", lines.Text())
			}
			p.mu.Lock()
			p.log = append(p.log, line)
			p.mu.Unlock()
		}
	})
	p.wait = sync.OnceValue(func() error {
		reading.Wait()
		return p.cmd.Wait()
	})
	t.Cleanup(p.kill)
	return p
}

func (p *process) kill() {
	p.cmd.Process.Kill()
	p.wait()
}

func (p *process) wantFailure(t *testing.T, phrase string) {
	t.Helper()
	defer time.AfterFunc(time.Minute, p.kill).Stop()
	p.wait()
	if code := p.cmd.ProcessState.ExitCode(); code != 1 || !strings.Contains(p.failure, phrase) {
		t.Errorf("the exit code is %d and the message %q, want 1 and %q", code, p.failure, phrase)
	}
}

func (p *process) logged(message string) func() bool {
	return func() bool {
		p.mu.Lock()
		defer p.mu.Unlock()
		for _, line := range p.log {
			if line.Message == message {
				return true
			}
		}
		return false
	}
}

func await(t *testing.T, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("waited for a minute")
		}
	}
}

// startStuck starts a worker on a run, and returns when that has written its design
// and waits to write the choice. Release lets it go on.
func (o *office) startStuck() (p *process, release func()) {
	_, _, _, err := o.db.QueueVersion(o.t.Context(), o.parse(single), "ann", "")
	o.check(err)
	tx, err := o.sql.Begin(o.t.Context())
	o.check(err)
	release = func() { tx.Rollback(o.t.Context()) }
	o.t.Cleanup(release)
	_, err = tx.Exec(o.t.Context(), `LOCK headroom.choices IN SHARE MODE`)
	o.check(err)
	p = startProcess(o.t, o.url, "worker")
	await(o.t, func() bool {
		return o.count(`pg_stat_activity WHERE datname = current_database() AND wait_event = 'relation'`) > 0
	})
	return p, release
}

func TestKilledWhileWriting(t *testing.T) {
	o := newOffice(t)
	p, release := o.startStuck()
	p.kill()
	release()
	o.pass(30 * time.Second)
	run := o.work()
	o.want(run, store.Chosen)
	if designs := o.count(`bi.designs`); run.Attempts != 2 || designs != 1 {
		t.Errorf("%d attempts stored %d designs", run.Attempts, designs)
	}
}

func TestSIGTERMDrains(t *testing.T) {
	o := newOffice(t)
	p, release := o.startStuck()
	o.check(p.cmd.Process.Signal(syscall.SIGTERM))
	await(t, p.logged("stopping when the runs under way have finished"))
	release()
	o.check(p.wait())
	if o.count(`bi.runs WHERE state = 'succeeded' AND attempts = 1`) != 1 {
		t.Error("the run did not finish")
	}
}

func TestWorkerWaitsForItsDatabase(t *testing.T) {
	t.Parallel()
	home := dbtest.Home(t)
	url, err := local.Start(t.Context(), home)
	if err == nil {
		err = local.Stop(t.Context(), home)
	}
	if err != nil {
		t.Fatal(err)
	}
	p := startProcess(t, url, "worker")
	await(t, p.logged("waiting for the database"))
	if _, err := local.Start(t.Context(), home); err != nil {
		t.Fatal(err)
	}
	await(t, p.logged("worker started"))
}

func TestWorkerAndItsPrivateServer(t *testing.T) {
	t.Parallel()
	home := dbtest.Home(t)
	p := startProcessWith(t, []string{"HEADROOM_DATABASE_URL=", "HEADROOM_HOME=" + home}, "worker")
	await(t, p.logged("worker started"))
	status, err := local.Inspect(home)
	if err != nil {
		t.Fatal(err)
	}

	pidFile, err := os.ReadFile(filepath.Join(home, "postgres", "data", "postmaster.pid"))
	var pid int
	if err == nil {
		_, err = fmt.Sscan(string(pidFile), &pid)
	}
	if err == nil {
		err = syscall.Kill(pid, syscall.SIGKILL)
	}
	if err != nil {
		t.Fatal(err)
	}
	await(t, p.logged("the private database had died, and was started again"))
	o := officeAt(t, status.URL)
	_, _, _, err = o.db.QueueVersion(t.Context(), o.parse(single), "ann", "")
	o.check(err)
	await(t, p.logged("run succeeded"))

	o.check(local.Stop(t.Context(), home))
	p.wantFailure(t, "the private database was stopped")
}

func TestWorkerStopsAtANewerSchema(t *testing.T) {
	o := newOffice(t)
	p, release := o.startStuck()
	dbtest.Exec(t, o.url, `INSERT INTO headroom.migrations (version_id, is_applied) VALUES (9999, true)`)
	release()
	p.wantFailure(t, "is newer than this program")
	if o.count(`bi.designs`) > 0 || o.count(`bi.runs WHERE finished_at IS NULL`) != 1 {
		t.Error("the run under way was stored")
	}
}

func TestWorkerWaitsBehindAPooler(t *testing.T) {
	t.Parallel()
	url := dbtest.URL(t)
	full := dbtest.Pooler(t, url, "pool_mode = session", "max_client_conn = 12")
	var crowd []*pgconn.PgConn
	for range 12 {
		conn, err := pgconn.Connect(t.Context(), full)
		if err != nil {
			t.Fatal(err)
		}
		crowd = append(crowd, conn)
	}
	p := startProcess(t, full, "worker", "--concurrency", "1")
	await(t, p.logged("waiting for the database"))
	for _, conn := range crowd {
		conn.Close(t.Context())
	}
	await(t, p.logged("worker started"))
}
