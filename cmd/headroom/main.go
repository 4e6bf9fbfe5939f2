// Headroom finds the cheapest capacity that meets a network's queueing targets.
// Run "headroom --help" for its commands.
package main

import (
	"os"

	"github.com/headroom/headroom/cmd/internal/cli"
	_ "github.com/headroom/headroom/cmd/internal/memory"
)

func main() {
	os.Exit(cli.Main())
}
