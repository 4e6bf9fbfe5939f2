//go:build unix

package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/headroom/headroom/internal/testutil/dbtest"
	"github.com/headroom/headroom/store"
)

// desk returns a model named desk, which differs with its traffic.
func desk(traffic int) string {
	return fmt.Sprintf("name: desk\nnodes: {a: {}, b: {}}\narrivals: {a: %d}\nrouting: {a: {b: 1}}\ntargets: [{delay: 1}]\n", traffic)
}

// wholeDesigns counts the designs of desk that have all their rows.
const wholeDesigns = `select count(*) from bi.designs d
	where (select count(*) from bi.design_resources x where x.design_id = d.design_id) = 2
	  and (select count(*) from bi.design_targets x where x.design_id = d.design_id) = 1
	  and (select count(*) from bi.reports x where x.design_id = d.design_id) = 3`

func TestEightAtOnce(t *testing.T) {
	t.Parallel()
	for name, url := range map[string]string{"unmigrated database": dbtest.EmptyURL(t), "private database not yet created": ""} {
		t.Run(name, func(t *testing.T) {
			s := newShell(t, url)
			var running []*process
			for i := 1; i <= 8; i++ {
				file := fmt.Sprintf("%d.yaml", i)
				s.write(file, desk(i))
				running = append(running, s.start("optimize", file))
			}
			for _, p := range running {
				s.wait(p, exitDone)
			}
			if url == "" {
				s.run(exitDone, "db", "start")
				s.url = strings.TrimSpace(s.run(exitDone, "db", "url"))
			}

			got := s.query(`select (select count(*) from bi.versions), count(distinct version), count(distinct round(cost)),
				count(*) filter (where is_chosen), (select count(*) from bi.choices), (` + wholeDesigns + `) from bi.designs`)
			if want := "8|8|8|1|1|8"; got != want {
				t.Errorf("versions, versions solved, costs, chosen designs, choices, whole designs = %s, want %s", got, want)
			}
			s.run(exitDone, "show", "desk", "-o", "latest.yaml")
			if out := s.run(exitDone, "submit", "latest.yaml"); !strings.Contains(out, "same as desk@8") {
				t.Errorf("submitting the latest version again printed %q", out)
			}
		})
	}
}

// TestStoppedWhileWriting locks the table that a design's transaction writes to
// last, so that the signal is sure to arrive when the rest has been written.
func TestStoppedWhileWriting(t *testing.T) {
	t.Parallel()
	for signal, code := range map[os.Signal]int{os.Kill: -1, os.Interrupt: exitInterrupted} {
		t.Run(signal.String(), func(t *testing.T) {
			s := newShell(t, dbtest.URL(t))
			s.write("desk.yaml", desk(1))
			blocker, err := pgx.Connect(t.Context(), s.url)
			must(t, err)
			_, err = blocker.Exec(t.Context(), "begin; lock table headroom.choices in share mode")
			must(t, err)

			p := s.start("optimize", "desk.yaml")
			eventually(t, "the command waits for the lock", func() bool {
				return s.query("select count(*) from pg_locks where not granted and relation = 'headroom.choices'::regclass") != "0"
			})
			must(t, p.Process.Signal(signal))
			s.wait(p, code)
			must(t, blocker.Close(t.Context()))

			s.run(exitDone, "optimize", "desk.yaml")
			var history store.History
			must(t, json.Unmarshal([]byte(s.run(exitDone, "history", "desk", "--format", "json")), &history))
			if len(history.Versions) != 1 || len(history.Designs) != 1 || !history.Designs[0].Chosen || s.query(wholeDesigns) != "1" {
				t.Errorf("want one version and the second command's design alone, whole and chosen; got %+v", history)
			}
		})
	}
}

func TestInterruptLeavesTheOutputAlone(t *testing.T) {
	t.Parallel()
	s := newShell(t, dbtest.URL(t))
	s.write("desk.yaml", "nodes: {a: {rate: 1}}\narrivals: {a: 0.9}\ntargets: [{delay: 10}]\n")
	s.write("out.json", "before")

	p := s.command("simulate", "desk.yaml", "--precision", "1e-9", "--time-limit", "1h", "-o", "out.json", "--log-level", "debug")
	p.Stderr = nil
	logs, err := p.StderrPipe()
	must(t, err)
	must(t, p.Start())
	_, err = logs.Read(make([]byte, 1)) // it has read the model
	must(t, err)
	must(t, p.Process.Signal(os.Interrupt))
	s.wait(p, exitInterrupted)

	entries, err := os.ReadDir(s.dir)
	must(t, err)
	content, err := os.ReadFile(s.dir + "/out.json")
	must(t, err)
	if len(entries) != 2 || string(content) != "before" {
		t.Errorf("the folder holds %v, and out.json %q", entries, content)
	}
}

func TestClosedPipe(t *testing.T) {
	t.Parallel()
	s := newShell(t, "")
	s.write("desk.yaml", desk(1))
	reader, writer, err := os.Pipe()
	must(t, err)
	reader.Close()
	defer writer.Close()

	p := s.command("optimize", "desk.yaml")
	p.Stdout = writer
	must(t, p.Start())
	s.wait(p, exitFailure)
	if !strings.Contains(p.stderr.String(), "standard output was closed") {
		t.Errorf("the message is %q", &p.stderr)
	}
	if out := s.run(exitDone, "db", "status"); !strings.Contains(out, "stopped") {
		t.Errorf("the private database was left running:\n%s", out)
	}
	s.run(exitDone, "report", "desk")
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
