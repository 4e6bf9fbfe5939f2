package cli

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/headroom/headroom/internal/testutil/dbtest"
)

// TestManual follows each page, in a folder with a copy of examples and a fresh database.
//
//   - In a sh block, each line that starts with "headroom" is run, and must exit
//     with 0. A line "<!-- exits: 0, 3, not run -->" before the block says
//     otherwise, with an entry for each command.
//   - A text block straight after a sh block holds lines that its last command
//     prints. "..." stands for lines left out.
//   - A yaml block that starts with "# NAME.yaml" is saved, and must pass check.
//   - Any block after a line "<!-- file: NAME -->" is saved.
func TestManual(t *testing.T) {
	t.Parallel()
	for _, page := range manualPages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(filepath.Join(repository, page))
			must(t, err)
			checkLinks(t, page, string(text))
			s := newShell(t, dbtest.URL(t))
			must(t, os.CopyFS(filepath.Join(s.dir, "examples"), os.DirFS(filepath.Join(repository, "examples"))))
			followPage(s, string(text))
		})
	}
}

func manualPages(t *testing.T) []string {
	pages, err := fs.Glob(os.DirFS(repository), "docs/*.md")
	must(t, err)
	inFolders, err := fs.Glob(os.DirFS(repository), "docs/*/*.md")
	must(t, err)
	return append(append(pages, inFolders...), "README.md")
}

var (
	blockPattern     = regexp.MustCompile("(?ms)^(?:<!-- (file|exits): ([^\n]+) -->\n+)?```(\\w*)\n(.*?)^```$")
	modelNamePattern = regexp.MustCompile(`^# (\S+\.yaml)\n`)
	linkPattern      = regexp.MustCompile(`\]\(([^):#\s]+)(?:#[^)]*)?\)`)
	wordPattern      = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|[^\s'"])+`)
	quotedPattern    = regexp.MustCompile(`'([^']*)'|"([^"]*)"`)
)

func followPage(s *shell, text string) {
	var models []string
	printed, afterCommands := "", false
	for _, block := range blockPattern.FindAllStringSubmatch(text, -1) {
		marker, marked, language, body := block[1], block[2], block[3], block[4]
		switch name := modelNamePattern.FindStringSubmatch(body); {
		case marker == "file":
			s.write(marked, body)
		case language == "yaml" && name != nil:
			s.write(name[1], body)
			models = append(models, name[1])
		case language == "sh":
			printed = runLines(s, body, marked)
		case language == "text" && afterCommands:
			checkPrinted(s.t, printed, body)
		}
		afterCommands = language == "sh" && printed != ""
	}
	for _, name := range models {
		s.run(exitDone, "check", name)
	}
}

// runLines returns what the last command printed.
func runLines(s *shell, script, exitList string) (printed string) {
	var commands []string
	for line := range strings.Lines(strings.ReplaceAll(script, "\\\n", " ")) {
		if line = strings.Replace(line, "go run ./cmd/headroom ", "headroom ", 1); strings.HasPrefix(line, "headroom ") {
			commands = append(commands, line)
		}
	}
	exits := slices.Repeat([]string{"0"}, len(commands))
	if exitList != "" {
		exits = strings.Split(exitList, ", ")
	}
	if len(exits) != len(commands) {
		s.t.Fatalf("the exits %q do not match the %d commands of:\n%s", exitList, len(commands), script)
	}
	for i, line := range commands {
		if exits[i] == "not run" {
			continue
		}
		code, err := strconv.Atoi(exits[i])
		must(s.t, err)
		p := s.start(expand(s, splitWords(line)[1:])...)
		printed = s.wait(p, code)
		if _, file, redirected := strings.Cut(line, " > "); redirected {
			s.write(splitWords(file)[0], printed)
		}
		printed += p.stderr.String()
	}
	return printed
}

// splitWords splits a command as a shell does, up to a comment, pipe or redirection.
func splitWords(line string) []string {
	var words []string
	for _, word := range wordPattern.FindAllString(line, -1) {
		if strings.ContainsRune("#|>&", rune(word[0])) {
			break
		}
		words = append(words, quotedPattern.ReplaceAllString(word, "$1$2"))
	}
	return words
}

// expand replaces patterns such as matrices/*.xml by their files.
func expand(s *shell, words []string) []string {
	var expanded []string
	for _, word := range words {
		files, _ := fs.Glob(os.DirFS(s.dir), word)
		if len(files) == 0 || !strings.Contains(word, "*.") {
			files = []string{word}
		}
		expanded = append(expanded, files...)
	}
	return expanded
}

// checkPrinted checks that the quoted lines were printed in that order, spacing aside.
func checkPrinted(t *testing.T, printed, quoted string) {
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	rest := squeeze(printed)
	for line := range strings.Lines(quoted) {
		found := true
		if line = squeeze(line); line != "..." {
			_, rest, found = strings.Cut(rest, line)
		}
		if !found {
			t.Errorf("the page quotes %q, but the command printed:\n%s", line, printed)
			return
		}
	}
}

func checkLinks(t *testing.T, page, text string) {
	for _, link := range linkPattern.FindAllStringSubmatch(blockPattern.ReplaceAllString(text, ""), -1) {
		if _, err := os.Stat(filepath.Join(repository, filepath.Dir(page), link[1])); err != nil {
			t.Errorf("the link to %s is broken", link[1])
		}
	}
}
