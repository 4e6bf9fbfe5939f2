//go:build unix

package local

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	embeddedpostgres "github.com/fergusstrange/embedded-postgres/v2"
)

func TestHome(t *testing.T) {
	t.Setenv("HEADROOM_HOME", "plans")
	if home, err := Home(); home != "plans" || err != nil {
		t.Errorf("the home is %q, %v", home, err)
	}
	t.Setenv("HEADROOM_HOME", "")
	t.Setenv("XDG_DATA_HOME", "")
	t.Setenv("HOME", "/home/planner")
	home, err := Home()
	if underOwn := strings.HasPrefix(home, "/home/planner/"); err != nil || underOwn == (os.Geteuid() == 0) {
		t.Errorf("the home of user %d is %q, %v", os.Geteuid(), home, err)
	}
}

func TestHomeThatTheServerCannotEnter(t *testing.T) {
	server := account{name: "dbuser", uid: os.Geteuid() + 1, gid: os.Getegid() + 1}
	closed := newHome(t, "closed")
	check(t, os.Mkdir(closed, 0o700))
	wantError(t, server.makeHome(filepath.Join(closed, "home")), "does not run as root", "dbuser", "cannot enter "+closed)
	wantError(t, server.makeHome(closed), "cannot enter") // It is not empty, so it is not opened.

	empty := newHome(t, "empty")
	check(t, os.Mkdir(empty, 0o700))
	check(t, server.makeHome(empty))
}

func TestHomeThatIsAFile(t *testing.T) {
	home := newHome(t, "file")
	check(t, os.WriteFile(home, nil, 0o600))
	_, err := Open(t.Context(), home)
	wantError(t, err, "cannot use", "HEADROOM_HOME")
}

func TestSocketFolderMustNotBeALink(t *testing.T) {
	link := newHome(t, "link")
	check(t, os.Symlink(filepath.Dir(link), link))
	wantError(t, account{uid: os.Geteuid()}.makePrivate(link), "not a folder of this user's own")
}

// hideInstalled leaves no PostgreSQL to be found but in the folders given.
func hideInstalled(t *testing.T, folders ...string) {
	patterns := installPatterns
	t.Cleanup(func() { installPatterns = patterns })
	installPatterns = folders
	t.Setenv("PATH", "")
}

func useDownloader(t *testing.T, mock func(cache string) embeddedpostgres.BinaryProvider) {
	real := downloader
	t.Cleanup(func() { downloader = real })
	downloader = mock
}

// useMirror sends downloads to a local server, whose files have the wrong checksum.
func useMirror(t *testing.T) {
	mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "not PostgreSQL") }))
	t.Cleanup(mirror.Close)
	useDownloader(t, func(cache string) embeddedpostgres.BinaryProvider {
		return embeddedpostgres.DownloadProvider{CacheDir: cache, BaseURL: mirror.URL, Client: mirror.Client()}
	})
}

// fakeInstall makes programs that only tell their version.
func fakeInstall(t *testing.T, folder string, major int) string {
	bin := filepath.Join(folder, "bin")
	check(t, makePassable(bin))
	for _, program := range []string{"postgres", "initdb"} {
		script := fmt.Sprintf("#!/bin/sh\necho '%s (PostgreSQL) %d.2'\n", program, major)
		check(t, os.WriteFile(filepath.Join(bin, program), []byte(script), 0o755))
	}
	return resolve(bin)
}

func TestBinariesMatchTheData(t *testing.T) {
	folder := t.TempDir()
	bins := map[int]string{}
	for _, major := range []int{9, 13, 15, 16} {
		bins[major] = fakeInstall(t, filepath.Join(folder, fmt.Sprint(major)), major)
	}
	hideInstalled(t, filepath.Join(folder, "*", "bin"))
	useMirror(t)
	for major, want := range map[int]string{0: bins[16], 15: bins[15], 13: bins[13]} {
		if got, err := (&cluster{home: folder, account: account{uid: os.Geteuid()}}).binaries(t.Context(), major); got != want || err != nil {
			t.Errorf("for data of version %d the programs are %q, %v; want %q", major, got, err, want)
		}
	}
}

func TestProgramsThatTheServerCannotRunAreSkipped(t *testing.T) {
	closed, usable := fakeInstall(t, newHome(t, "closed"), 18), fakeInstall(t, newHome(t, "usable"), 15)
	// For root the server runs as another user. Anyone else has to shut themselves out.
	mode := os.FileMode(0o700)
	if os.Geteuid() != 0 {
		mode = 0o100
	}
	check(t, os.Chmod(filepath.Join(closed, "postgres"), mode))
	check(t, os.Chmod(filepath.Dir(closed), 0o700))
	c, err := locate(newHome(t, "home"))
	check(t, err)
	check(t, c.prepare())
	useMirror(t)

	hideInstalled(t, usable)
	t.Setenv("PATH", closed)
	if got, err := c.binaries(t.Context(), 0); got != usable || err != nil {
		t.Errorf("the programs are %q, %v; want %q", got, err, usable)
	}
	installPatterns = nil
	_, err = c.binaries(t.Context(), 0)
	wantError(t, err, closed+" was skipped")
}

func TestDataOfAnotherMajorVersionIsLeftAlone(t *testing.T) {
	hideInstalled(t, fakeInstall(t, newHome(t, "15"), 15))
	useMirror(t)
	for _, major := range []string{"12", "16"} {
		home := newHome(t, "home")
		marker := filepath.Join(home, dataFolder, "PG_VERSION")
		check(t, makePassable(filepath.Dir(marker)))
		check(t, os.WriteFile(marker, []byte(major+"\n"), 0o600))
		_, err := Open(t.Context(), home)
		wantError(t, err, "needs PostgreSQL "+major, "the one installed is 15", "untouched", "install")
		if status, err := Inspect(home); err != nil || fmt.Sprint(status.Major) != major {
			t.Errorf("afterwards the status is %+v, %v", status, err)
		}
	}
}

func TestFailedDownloadGivesTheInstallCommand(t *testing.T) {
	hideInstalled(t)
	useMirror(t)
	_, err := Open(t.Context(), newHome(t, "home"))
	wantError(t, err, "SHA-256 mismatch", installCommand(0), "HEADROOM_DATABASE_URL")
}

func TestDownloadThatDoesNotRun(t *testing.T) {
	hideInstalled(t)
	useDownloader(t, func(cache string) embeddedpostgres.BinaryProvider {
		return embeddedpostgres.ProviderFunc(func(context.Context, embeddedpostgres.BinaryRequest) (*embeddedpostgres.Installation, error) {
			return &embeddedpostgres.Installation{Dir: cache}, os.MkdirAll(cache, 0o700)
		})
	})
	_, err := Open(t.Context(), newHome(t, "home"))
	wantError(t, err, "do not run here", installCommand(0))
}

func TestVariablesForAnotherServerFailAtOnce(t *testing.T) {
	t.Setenv("PGSERVICE", "absent")
	t.Setenv("PGSERVICEFILE", os.DevNull)
	c, err := locate(newHome(t, "home"))
	check(t, err)
	_, err = c.ready(t.Context())
	wantError(t, err, "absent", "unset any PG variable")
}

func TestDownloadedProgramsRunTheServer(t *testing.T) {
	other, err := locate(newHome(t, "other"))
	check(t, err)
	check(t, other.prepare())
	real, err := other.binaries(t.Context(), 0)
	check(t, err)
	hideInstalled(t)
	// Like a real download, this one is readable by its owner alone.
	useDownloader(t, func(cache string) embeddedpostgres.BinaryProvider {
		return embeddedpostgres.ProviderFunc(func(context.Context, embeddedpostgres.BinaryRequest) (*embeddedpostgres.Installation, error) {
			release := filepath.Join(cache, "release")
			err := errors.Join(os.MkdirAll(release, 0o700), os.Symlink(real, filepath.Join(release, "bin")))
			return &embeddedpostgres.Installation{Dir: release}, err
		})
	})
	s := open(t, newHome(t, "home"))
	wantQuery(t, s.URL(), `SELECT 1`, "1")
	check(t, s.Close())
}

func TestDiagnosis(t *testing.T) {
	for output, want := range map[string]string{
		"FATAL:  the database system is starting up\nPANIC:  no space\nLOG:  aborting\n": "no space",
		"creating directories ... initdb: error: no space\ninitdb: removing data\n":      "no space",
		"LOG:  starting\nSegmentation fault\n":                                           "Segmentation fault",
		"":                                                                               "it gave no reason (is the disk full?)",
	} {
		if got := diagnosis([]byte(output)); got != want {
			t.Errorf("%q gives %q, want %q", output, got, want)
		}
	}
}
