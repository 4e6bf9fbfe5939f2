package local

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
)

// What a home folder holds. The server's account owns serverFolder, and the rest
// belongs to whoever runs Headroom.
const (
	controlLock  = "control.lock" // held while starting, stopping or joining
	usersLock    = "users.lock"   // shared by the programs that use the server
	serverLock   = "server.lock"  // held by the server's own processes
	keepMarker   = "keep-running" // holds the port to listen on, if any
	portRules    = "port_hba.conf"
	logFile      = "server.log"
	binaryFolder = "binaries"
	serverFolder = "postgres"
	dataFolder   = "postgres/data"
)

const (
	role     = "headroom"
	database = "headroom"
	// socketPort only names the socket file, whichever port the server listens on.
	socketPort = "5432"
	// maxSocketFolder leaves room for that name in the 104 bytes that macOS allows.
	maxSocketFolder = 88
)

// Home returns the folder of the private server: HEADROOM_HOME where that is set,
// else one in the user's data folder. For root it is /var/lib/headroom, because
// the account that the server then runs as cannot enter root's own.
func Home() (string, error) {
	if home := os.Getenv("HEADROOM_HOME"); home != "" {
		return home, nil
	}
	if os.Geteuid() == 0 {
		return "/var/lib/headroom", nil
	}
	base, err := userDataFolder()
	if err != nil {
		return "", fmt.Errorf("there is no folder for the private database: %w; set HEADROOM_HOME", err)
	}
	return filepath.Join(base, "headroom"), nil
}

func userDataFolder() (string, error) {
	switch runtime.GOOS {
	case "windows":
		return os.UserCacheDir() // %LocalAppData%
	case "darwin":
		return os.UserConfigDir() // ~/Library/Application Support
	}
	if base := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(base) {
		return base, nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "share"), err
}

// cluster is the files of one server.
type cluster struct {
	home    string
	sockets string
	// account runs the server. It is known once the cluster is prepared.
	account account
}

// locate finds the paths of a cluster, which need not exist.
func locate(home string) (*cluster, error) {
	if home == "" {
		return nil, errors.New("the private database needs a folder; set HEADROOM_HOME")
	}
	home, err := filepath.Abs(home)
	if err != nil {
		return nil, err
	}
	c := &cluster{home: resolve(home)}
	c.sockets = c.path(serverFolder)
	// Commas and quotes mean something in PostgreSQL's lists of hosts and folders.
	if len(c.sockets) > maxSocketFolder || strings.ContainsAny(c.sockets, ",\"\n") {
		hash := sha256.Sum256([]byte(c.home))
		c.sockets = filepath.Join(shortFolder(), fmt.Sprintf("headroom-%x", hash[:8]))
	}
	return c, nil
}

// resolve follows symbolic links in the part of a path that exists, so that a home
// has one socket by whatever name it is reached.
func resolve(path string) string {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		return real
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(resolve(parent), filepath.Base(path))
	}
	return path
}

func (c *cluster) path(name string) string { return filepath.Join(c.home, name) }

func (c *cluster) url(database string) string {
	// libpq reads neither + as a space nor needs its slashes escaped.
	host := strings.NewReplacer("+", "%20", "%2F", "/").Replace(url.QueryEscape(c.sockets))
	return fmt.Sprintf("postgresql:///%s?host=%s&port=%s&user=%s", database, host, socketPort, role)
}

func (c *cluster) kept() bool {
	_, err := os.Stat(c.path(keepMarker))
	return err == nil
}

// major returns the PostgreSQL version of the data, or 0 where there is no data.
func (c *cluster) major() (int, error) {
	if _, err := os.Stat(c.path(dataFolder)); errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	}
	text, err := os.ReadFile(filepath.Join(c.path(dataFolder), "PG_VERSION"))
	if err != nil {
		return 0, c.unusable(err)
	}
	major, _ := strconv.Atoi(strings.TrimSpace(string(text)))
	if major <= 0 {
		return 0, c.unusable(fmt.Errorf("its PG_VERSION file holds %q, which is no supported version", text))
	}
	return major, nil
}

func (c *cluster) unusable(err error) error {
	return fmt.Errorf("cannot use %s for the private database: %w; mend that, or set HEADROOM_HOME to another folder", c.home, err)
}

// prepare creates the folders and finds the account that runs the server.
func (c *cluster) prepare() (err error) {
	if c.account, err = serverAccount(c.path(serverFolder)); err != nil {
		return c.unusable(err)
	}
	if err := c.account.makeHome(c.home); err != nil {
		return c.unusable(err)
	}
	return nil
}
