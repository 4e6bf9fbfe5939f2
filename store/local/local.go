// Package local runs a private PostgreSQL server, so that Headroom needs no set-up.
//
// The server keeps its data in one folder, its home, and listens on a socket that
// no other user can reach; [StartOnPort] adds a port for other tools. Programs
// share it: the first to [Open] it starts it, and the last to close it stops it.
// Data is never deleted.
package local

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/gofrs/flock"
)

// poll is the time between two looks at a lock or at the server.
const poll = 5 * time.Millisecond

// Server is one program's hold on a running private server.
type Server struct {
	cluster *cluster
	hold    *flock.Flock
}

// Open returns a hold on the server of a home folder, after creating and starting
// it if need be.
func Open(ctx context.Context, home string) (*Server, error) {
	c, err := locate(home)
	if err != nil {
		return nil, err
	}
	if err := c.prepare(); err != nil {
		return nil, err
	}
	s := &Server{cluster: c, hold: flock.New(c.path(usersLock))}
	err = c.exclusively(ctx, func() error {
		if err := s.hold.RLock(); err != nil {
			return err
		}
		if err := c.start(ctx); err != nil {
			s.leave() // The reason why it did not start matters more.
			return err
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// URL returns the address of the server's database. It is the same at every start,
// and needs no password.
func (s *Server) URL() string { return s.cluster.url(database) }

// Close gives up the hold. The server stops unless another program holds it or
// [Start] asked it to stay.
func (s *Server) Close() error {
	if !s.hold.RLocked() {
		return nil
	}
	return s.cluster.exclusively(context.Background(), s.leave)
}

// leave runs under the control lock.
func (s *Server) leave() error {
	if err := s.hold.Unlock(); err != nil || s.cluster.kept() {
		return err
	}
	return s.cluster.stopIfUnused()
}

func (c *cluster) stopIfUnused() error {
	if used, err := isLocked(c.path(usersLock)); err != nil || used {
		return err
	}
	return c.stop(context.Background())
}

// ErrStopped says that the server was shut down while a program held it.
var ErrStopped = errors.New("the private database was stopped")

// Revive starts the server again if it has died, and reports whether it did so. A
// server that was shut down in good order was meant to be, and gives [ErrStopped].
func (s *Server) Revive(ctx context.Context) (restarted bool, err error) {
	c := s.cluster
	err = c.exclusively(ctx, func() error {
		if alive, err := c.alive(); err != nil || alive && !c.lostSocket() {
			return err
		}
		if c.readPIDFile().pid == 0 { // PostgreSQL removes the file as it shuts down.
			return ErrStopped
		}
		restarted = true
		return c.start(ctx)
	})
	return restarted, err
}

// Start starts the server and leaves it running until [Stop]. It returns its URL.
func Start(ctx context.Context, home string) (string, error) { return StartOnPort(ctx, home, 0) }

// StartOnPort is [Start], and until [Stop] the server also listens on that port of
// 127.0.0.1. There it admits roles that have a password, but never its owner. A
// change of port restarts the server, and 0 changes nothing.
func StartOnPort(ctx context.Context, home string, port uint16) (string, error) {
	c, err := locate(home)
	if err != nil {
		return "", err
	}
	if err := c.prepare(); err != nil {
		return "", err
	}
	return c.url(database), c.exclusively(ctx, func() error {
		before, wasKept := c.keptPort(), c.kept()
		if port != 0 && port != before {
			// A port that is taken must not cost the server's users their connections.
			if err := checkFree(port); err != nil {
				return err
			}
			if err := c.stop(ctx); err != nil {
				return err
			}
		}
		err := c.keep(cmp.Or(port, before))
		if err == nil {
			err = c.start(ctx)
		}
		if err != nil && !wasKept {
			// The reason why it did not start matters more than a fault in tidying up.
			os.Remove(c.path(keepMarker))
			c.stopIfUnused()
		}
		return err
	})
}

// Stop stops the server, if it runs. Programs that still use it lose their
// connections, and what they had not committed is rolled back.
func Stop(ctx context.Context, home string) error {
	c, err := locate(home)
	if err != nil {
		return err
	}
	if major, err := c.major(); major == 0 {
		return err
	}
	return c.exclusively(ctx, func() error {
		if err := os.Remove(c.path(keepMarker)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return c.stop(ctx)
	})
}

// Status describes a private server.
type Status struct {
	Home string `json:"home"`
	URL  string `json:"url"`
	// Log is the path of the server's log.
	Log string `json:"log"`
	// Exists says that the data has been created, and Major is its PostgreSQL version.
	Exists  bool `json:"exists"`
	Major   int  `json:"major,omitempty"`
	Running bool `json:"running"`
	// Kept says that [Start] asked the server to stay.
	Kept bool `json:"kept"`
	// Port is the one of [StartOnPort], else 0.
	Port uint16 `json:"port,omitempty"`
	// Programs is the folder of the PostgreSQL that last ran the server. Its pg_dump
	// and pg_restore suit the data, as those on the PATH may not.
	Programs string `json:"programs,omitempty"`
}

// Inspect describes the server of a home folder, and neither creates nor starts it.
func Inspect(home string) (Status, error) {
	c, err := locate(home)
	if err != nil {
		return Status{}, err
	}
	major, err := c.major()
	return Status{
		Home: c.home, URL: c.url(database), Log: c.path(logFile),
		Exists: major > 0, Major: major, Running: c.answers(), Kept: c.kept(),
		Port: c.keptPort(), Programs: c.lastPrograms(),
	}, err
}

// exclusively does work while no other program starts, stops or joins the server.
// The system frees a lock when its holder dies, so none is ever stale.
func (c *cluster) exclusively(ctx context.Context, work func() error) error {
	control := flock.New(c.path(controlLock))
	if _, err := control.TryLockContext(ctx, poll); err != nil {
		return cmp.Or(ctx.Err(), c.unusable(err))
	}
	defer control.Unlock()
	return work()
}

func isLocked(path string) (bool, error) {
	probe := flock.New(path)
	free, err := probe.TryLock()
	if err != nil {
		return false, fmt.Errorf("cannot test the private database's lock: %w", err)
	}
	return !free, probe.Unlock()
}
