package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/headroom/headroom/internal/testutil/dbtest"
)

const modulePath = "github.com/headroom/headroom"

// TestLibraryFromAnotherModule runs the manual's program, which can reach no
// internal package, and then reads what it stored with the command.
func TestLibraryFromAnotherModule(t *testing.T) {
	t.Parallel()
	root, err := filepath.Abs(repository)
	must(t, err)
	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join(root, name))
		must(t, err)
		return string(text)
	}
	blocks := map[string]string{}
	for _, block := range blockPattern.FindAllStringSubmatch(read("docs/reference/library.md"), -1) {
		blocks[block[3]] = block[4]
	}

	s := newShell(t, dbtest.URL(t))
	s.write("main.go", blocks["go"])
	// The same requirements as this module's need no download.
	s.write("go.sum", read("go.sum"))
	s.write("go.mod", strings.Replace(read("go.mod"), modulePath, "example.com/other", 1)+
		"\nrequire "+modulePath+" v0.0.0\nreplace "+modulePath+" => "+strconv.Quote(root)+"\n")
	program := exec.CommandContext(t.Context(), "go", "run", ".")
	program.Dir, program.Env = s.dir, append(s.env, "GOWORK=off")
	printed, err := program.CombinedOutput()
	if err != nil || string(printed) != blocks["text"] {
		t.Fatalf("the program printed (%v):\n%s\nThe manual says:\n%s", err, printed, blocks["text"])
	}

	s.run(exitDone, "report", "checkout", "-o", "report.html")
}
