package local

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

const loopback = "127.0.0.1"

// rulesWithPort take the place of pg_hba.conf while the server has a port, which any
// user of the machine can reach. The owner is a superuser, so it is turned away
// there even if it is given a password, and so are its members, who can act as it.
const rulesWithPort = `# Headroom writes this file whenever it starts the server with a port.
local all all trust
host all +` + role + ` ` + loopback + `/32 reject
host ` + database + ` all ` + loopback + `/32 scram-sha-256
`

// keep asks the server to stay, and to listen on the port unless that is 0.
func (c *cluster) keep(port uint16) error {
	var text []byte
	if port != 0 {
		text = fmt.Appendln(nil, port)
	}
	return os.WriteFile(c.path(keepMarker), text, 0o600)
}

// keptPort returns 0 where the server was asked for no port.
func (c *cluster) keptPort() uint16 {
	text, _ := os.ReadFile(c.path(keepMarker))
	port, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 16)
	if err != nil {
		return 0
	}
	return uint16(port)
}

func checkFree(port uint16) error {
	listener, err := net.Listen("tcp", net.JoinHostPort(loopback, fmt.Sprint(port)))
	if err != nil {
		return fmt.Errorf("the private database cannot have port %d: %w; choose another with `headroom db start --port`, or none with `headroom db stop`", port, err)
	}
	return listener.Close()
}

// prepareToListen returns the settings that say where a server that is about to
// start listens, and writes the files that they rely on.
func (c *cluster) prepareToListen() ([]string, error) {
	if err := os.Remove(c.socket()); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, c.unusable(err)
	}
	kept := c.keptPort()
	if kept == 0 {
		return []string{"-c", "listen_addresses=", "-p", socketPort, "-k", c.sockets}, nil
	}
	if err := checkFree(kept); err != nil {
		return nil, err
	}
	rules, port := c.path(portRules), fmt.Sprint(kept)
	err := os.WriteFile(rules, []byte(rulesWithPort), 0o644)
	if err == nil {
		err = os.Chmod(rules, 0o644) // The server's account reads it, whatever the umask.
	}
	// PostgreSQL names its socket after its port. A link keeps the URL the same.
	if err == nil && port != socketPort {
		err = os.Symlink(filepath.Base(c.socketOf(port)), c.socket())
	}
	if err != nil {
		return nil, c.unusable(err)
	}
	return []string{"-c", "listen_addresses=" + loopback, "-c", "hba_file=" + rules, "-p", port, "-k", c.sockets}, nil
}
