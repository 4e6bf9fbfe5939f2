//go:build !linux

package store

import "syscall"

// userTimeout does nothing where the system has no such option, as in libpq.
func userTimeout(int) func(network, address string, conn syscall.RawConn) error { return nil }
