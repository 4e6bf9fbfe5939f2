//go:build !linux

package memory

func adviseHugePages(int) {}

func widenStandardOutput(int) {}
