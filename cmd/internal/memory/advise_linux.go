package memory

import "syscall"

// adviseHugePages allocates a block and asks for huge pages under it. A kernel
// that refuses costs only speed.
func adviseHugePages(size int) {
	_ = syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE)
}

// widenStandardOutput asks for a larger buffer if that is a pipe.
func widenStandardOutput(size int) {
	_, _, _ = syscall.Syscall(syscall.SYS_FCNTL, uintptr(syscall.Stdout), syscall.F_SETPIPE_SZ, uintptr(size))
}
