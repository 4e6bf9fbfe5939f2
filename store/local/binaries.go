package local

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"

	embeddedpostgres "github.com/fergusstrange/embedded-postgres/v2"

	"github.com/headroom/headroom/internal/text/lazy"
)

// oldestMajor is the oldest PostgreSQL that new data is created with.
const oldestMajor = 14

// installPatterns are where packages put PostgreSQL's programs, off the PATH.
var installPatterns = []string{
	"/usr/lib/postgresql/*/bin",                                           // Debian, Ubuntu
	"/usr/pgsql-*/bin",                                                    // Red Hat
	"/usr/libexec/postgresql*",                                            // Alpine
	"/usr/lib/postgresql*/bin",                                            // SUSE
	"/usr/local/pgsql/bin",                                                // built from source
	"/opt/homebrew/opt/postgresql*/bin", "/usr/local/opt/postgresql*/bin", // Homebrew
	"/Applications/Postgres.app/Contents/Versions/*/bin",
	`C:\Program Files\PostgreSQL\*\bin`,
}

// downloads are the releases that can be fetched, by major version. 0 stands for
// new data.
var downloads = map[int]embeddedpostgres.PostgresVersion{
	0:  embeddedpostgres.V17,
	15: embeddedpostgres.V15, 16: embeddedpostgres.V16, 17: embeddedpostgres.V17, 18: embeddedpostgres.V18,
}

// downloader fetches releases whose checksums are pinned in its package.
var downloader = func(cache string) embeddedpostgres.BinaryProvider {
	return embeddedpostgres.DownloadProvider{CacheDir: cache}
}

// binaries returns a folder with the programs for data of a major version, or for
// new data if that is 0. Installed ones come before a download.
func (c *cluster) binaries(ctx context.Context, major int) (string, error) {
	other, skipped := 0, ""
	for _, folder := range installed() {
		found := c.majorOf(ctx, folder)
		if found > 0 && found == major || major == 0 && found >= oldestMajor {
			return folder, nil
		}
		if other = max(other, found); found == 0 {
			skipped += fmt.Sprintf("; %s was skipped, as the server's user cannot run its programs", folder)
		}
	}
	folder, err := c.download(ctx, major)
	switch {
	case err == nil || ctx.Err() != nil:
		return folder, ctx.Err()
	case major == 0:
		return "", fmt.Errorf("the private database needs PostgreSQL %d or newer, which is not installed and could not be downloaded (%w); "+
			"install it (%s), or set HEADROOM_DATABASE_URL to a server%s", oldestMajor, err, installCommand(0), skipped)
	}
	present := "none is installed"
	if other > 0 {
		present = fmt.Sprintf("the one installed is %d", other)
	}
	return "", fmt.Errorf("the data in %s needs PostgreSQL %d, but %s and %[2]d could not be downloaded (%[4]w); "+
		"the data is untouched: install that version (%s)%s", c.path(dataFolder), major, present, err, installCommand(major), skipped)
}

// installed returns the folders that hold a server: those on the PATH, and then
// the others with the newest of each kind first.
func installed() []string {
	candidates := filepath.SplitList(os.Getenv("PATH"))
	for _, pattern := range installPatterns {
		matches, _ := filepath.Glob(pattern) // The patterns are well formed.
		for i := range matches {
			candidates = append(candidates, matches[len(matches)-1-i])
		}
	}
	var folders []string
	for _, folder := range candidates {
		server, err := exec.LookPath(filepath.Join(folder, "postgres"))
		if err != nil || !filepath.IsAbs(folder) {
			continue
		}
		folder = filepath.Dir(resolve(server))
		if _, err := exec.LookPath(filepath.Join(folder, "initdb")); err == nil {
			folders = append(folders, folder)
		}
	}
	return folders
}

var versionPattern = lazy.Regexp(`\(PostgreSQL\) (\d+)`)

// majorOf returns 0 for a server that the account cannot run. For root that account
// is another user, to whom a folder on root's PATH may be closed.
func (c *cluster) majorOf(ctx context.Context, folder string) int {
	version := c.command(ctx, folder, "postgres", "--version")
	version.Dir = folder
	output, _ := version.Output()
	match := versionPattern().FindSubmatch(output)
	if match == nil {
		return 0
	}
	major, _ := strconv.Atoi(string(match[1]))
	return major
}

func (c *cluster) download(ctx context.Context, major int) (string, error) {
	version, offered := downloads[major]
	if !offered {
		return "", errors.New("no download of it is known")
	}
	cache := c.path(binaryFolder)
	got, err := downloader(cache).Acquire(ctx, embeddedpostgres.BinaryRequest{Version: version, GOOS: runtime.GOOS, GOARCH: runtime.GOARCH})
	if err != nil {
		return "", err
	}
	if got.Release != nil {
		defer got.Release() // The lease guards against pruning, which nothing does here.
	}
	folder := filepath.Join(got.Dir, "bin")
	if err := c.account.share(cache); err != nil {
		return "", err
	}
	if c.majorOf(ctx, folder) == 0 {
		return "", fmt.Errorf("the programs in %s do not run here, perhaps for lack of a system library", folder)
	}
	return folder, nil
}

func installCommand(major int) string {
	version := cmp.Or(major, 17)
	switch runtime.GOOS {
	case "darwin":
		return fmt.Sprintf("brew install postgresql@%d", version)
	case "windows":
		return fmt.Sprintf("winget install PostgreSQL.PostgreSQL.%d", version)
	}
	if major == 0 {
		return "apt-get install postgresql, or dnf install postgresql-server"
	}
	return fmt.Sprintf("apt-get install postgresql-%d, or dnf install postgresql%[1]d-server", major)
}
