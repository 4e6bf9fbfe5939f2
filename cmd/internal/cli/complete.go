package cli

import (
	"context"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/store"
	"github.com/headroom/headroom/store/local"
)

// completionWait is the longest that the Tab key waits for the database.
const completionWait = 3 * time.Second

// completeNames completes the name of a stored network.
func (a *app) completeNames(cmd *cobra.Command, _ []string, prefix string) ([]string, cobra.ShellCompDirective) {
	var names []string
	for _, network := range a.storedNetworks(cmd.Context()) {
		if strings.HasPrefix(network.Name, prefix) {
			names = append(names, network.Name)
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// completeModels completes a MODEL: a stored NAME or NAME@VERSION, or a file.
func (a *app) completeModels(cmd *cobra.Command, _ []string, prefix string) ([]string, cobra.ShellCompDirective) {
	var found []string
	for _, network := range a.storedNetworks(cmd.Context()) {
		if strings.HasPrefix(network.Name, prefix) {
			found = append(found, network.Name)
		}
		for v := network.LatestVersion; v > 0 && strings.HasPrefix(prefix, network.Name+"@"); v-- {
			if name := network.Name + "@" + strconv.Itoa(v); strings.HasPrefix(name, prefix) {
				found = append(found, name)
			}
		}
	}
	if len(found) == 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	// A shell offers files only where nothing else is offered.
	entries, _ := os.ReadDir(".")
	for _, entry := range entries {
		name := entry.Name()
		if entry.IsDir() {
			name += "/"
		}
		if strings.HasPrefix(name, prefix) && name[0] != '.' && readable.Inert(name) == name {
			found = append(found, name)
		}
	}
	return found, cobra.ShellCompDirectiveDefault
}

// storedNetworks returns the networks whose names a shell can take. A key press
// never creates a database, and shows no error.
func (a *app) storedNetworks(ctx context.Context) []store.Network {
	if a.givenURL() == "" {
		if status, err := privateStatus(); err != nil || !status.Exists {
			return nil
		}
	}
	ctx, cancel := context.WithTimeout(ctx, completionWait)
	defer cancel()
	db, err := a.openStore(ctx)
	if err != nil {
		return nil
	}
	networks, _ := db.Networks(ctx)
	var plain []store.Network
	for _, network := range networks {
		if readable.Inert(network.Name) == network.Name {
			plain = append(plain, network)
		}
	}
	return plain
}

func privateStatus() (local.Status, error) {
	home, err := local.Home()
	if err != nil {
		return local.Status{}, err
	}
	return local.Inspect(home)
}
