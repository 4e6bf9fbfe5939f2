package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/headroom/headroom/internal/testutil/dbtest"
)

// TestScripts runs testdata/script. Each script has a fresh database in
// HEADROOM_DATABASE_URL, an empty HEADROOM_HOME, and these commands:
//
//	exits CODE COMMAND...   run a command, which must end with that exit code
//	json PATH VALUE...      check values in the JSON last printed, as in: json targets.0.met true
//	sql STATEMENT           print its rows, with | between values
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			t := env.T().(testing.TB)
			env.Setenv("HEADROOM_DATABASE_URL", dbtest.URL(t))
			env.Setenv("HEADROOM_HOME", dbtest.Home(t))
			env.Setenv("HEADROOM_AUTHOR", "planner")
			env.Vars = append(env.Vars, quickExit)
			return os.CopyFS(filepath.Join(env.WorkDir, "examples"), os.DirFS(filepath.Join(repository, "examples")))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": scriptExits,
			"json":  scriptJSON,
			"sql":   scriptSQL,
		},
	})
}

func scriptExits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits CODE COMMAND...")
	}
	if got := exitCode(ts.Exec(args[1], args[2:]...)); strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit code %d, want %s", got, args[0])
	}
}

func scriptSQL(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 1 {
		ts.Fatalf("usage: sql STATEMENT")
	}
	rows, err := query(ts.Getenv("HEADROOM_DATABASE_URL"), args[0])
	ts.Check(err)
	io.WriteString(ts.Stdout(), rows)
}

// scriptJSON compares numbers to five digits. The step len gives a list's length.
func scriptJSON(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) == 0 || len(args)%2 != 0 {
		ts.Fatalf("usage: json PATH VALUE...")
	}
	var document any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &document))
	for ; len(args) > 0; args = args[2:] {
		path, want := args[0], args[1]
		got, err := follow(document, path)
		ts.Check(err)
		number, isNumber := got.(float64)
		if wanted, err := strconv.ParseFloat(want, 64); isNumber && err == nil && math.Abs(number-wanted) <= 1e-5*math.Abs(wanted) {
			continue
		}
		if got == nil && want == "null" || fmt.Sprint(got) == want {
			continue
		}
		ts.Fatalf("%s is %v, want %s", path, got, want)
	}
}

func follow(value any, path string) (any, error) {
	for step := range strings.SplitSeq(path, ".") {
		found := false
		switch parent := value.(type) {
		case map[string]any:
			value, found = parent[step]
		case []any:
			if step == "len" {
				value, found = float64(len(parent)), true
			} else if i, err := strconv.Atoi(step); err == nil && i >= 0 && i < len(parent) {
				value, found = parent[i], true
			}
		}
		if !found {
			return nil, fmt.Errorf("%s: there is no %s", path, step)
		}
	}
	return value, nil
}
