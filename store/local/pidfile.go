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
	"time"
)

func (c *cluster) socket() string { return c.socketOf(socketPort) }

func (c *cluster) socketOf(port string) string { return filepath.Join(c.sockets, ".s.PGSQL."+port) }

// lostSocket reports whether the server's socket has been deleted, as a cleaner of
// temporary files may do. Only a restart makes another.
func (c *cluster) lostSocket() bool {
	if c.readPIDFile().state != "ready" {
		return false
	}
	_, err := os.Stat(c.socket())
	return errors.Is(err, fs.ErrNotExist)
}

func (c *cluster) answers() bool { return answers("unix", c.socket()) }

func answers(network, address string) bool {
	conn, err := net.DialTimeout(network, address, time.Second)
	if err == nil {
		conn.Close()
	}
	return err == nil
}

// pidFile is what PostgreSQL notes in postmaster.pid about its running server.
type pidFile struct {
	pid                        int
	port, sockets, host, state string
}

func (c *cluster) pidPath() string { return filepath.Join(c.path(dataFolder), "postmaster.pid") }

// readPIDFile leaves zero what the file, or its absence, does not tell.
func (c *cluster) readPIDFile() pidFile {
	text, _ := os.ReadFile(c.pidPath())
	lines := append(strings.Split(string(text), "\n"), make([]string, 8)...)
	pid, _ := strconv.Atoi(lines[0])
	return pidFile{pid: pid, port: lines[3], sockets: lines[4], host: lines[5], state: strings.TrimSpace(lines[7])}
}

// lastPrograms returns the folder from the command line that PostgreSQL noted at its
// last start, or "" if it has never run.
func (c *cluster) lastPrograms() string {
	text, _ := os.ReadFile(filepath.Join(c.path(dataFolder), "postmaster.opts"))
	program, _, found := strings.Cut(string(text), ` "`) // Only the arguments are quoted.
	if !found {
		return ""
	}
	return filepath.Dir(program)
}

// clearStaleLocks removes the lock files of a server that died. PostgreSQL would
// refuse to start where another process has since been given the same id.
func (c *cluster) clearStaleLocks() error {
	last := c.readPIDFile()
	if last.pid < 0 { // It marks a session in single-user mode: leave that to PostgreSQL.
		return nil
	}
	if last.sockets != "" && answers("unix", filepath.Join(last.sockets, ".s.PGSQL."+last.port)) ||
		last.sockets == "" && last.host != "" {
		return fmt.Errorf("a server that Headroom did not start is using %s; stop it with pg_ctl", c.path(dataFolder))
	}
	for _, path := range []string{c.pidPath(), c.socket() + ".lock", c.socketOf(last.port) + ".lock"} {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return c.unusable(err)
		}
	}
	return nil
}
