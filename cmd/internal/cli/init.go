package cli

import (
	"bytes"
	_ "embed"
	"errors"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/model/format"
)

//go:embed starter.yaml
var starterModel string

//go:embed starter_workbook.yaml
var starterWorkbook string

func newInitCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a starter model",
		Long: `Init writes a commented starter model, model.yaml by default, or a workbook if
FILE ends in .xlsx. It never overwrites a file.`,
		Example: `  headroom init
  headroom init plan.xlsx`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			return runInit(a, append(args, "model.yaml")[0])
		},
	}
}

func runInit(a *app, path string) error {
	content, err := starterFor(path)
	if err != nil {
		return err
	}
	err = createFile(path, 0o666, writeBytes(content))
	if errors.Is(err, fs.ErrExist) {
		return usageErrorf("%s exists, and init never overwrites; give another name, as in: headroom init other%s", path, filepath.Ext(path))
	}
	if err != nil {
		return writeError(path, err)
	}
	a.printf("Wrote %s. Edit it, or try it as it is:\n  headroom optimize %s\n", path, shellWord(path))
	return nil
}

// starterFor returns the starter model in the format that path's extension names.
func starterFor(path string) ([]byte, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".yaml", ".yml":
		return []byte(strings.ReplaceAll(starterModel, "FILE", shellWord(filepath.Base(path)))), nil
	case ".xlsx":
		file, err := format.Parse(strings.TrimSuffix(path, filepath.Ext(path))+".yaml", []byte(starterWorkbook))
		if err != nil {
			return nil, err
		}
		var workbook bytes.Buffer
		err = format.WriteWorkbook(&workbook, file.Network)
		return workbook.Bytes(), err
	}
	return nil, usageErrorf("init writes .yaml and .xlsx files; try: headroom init %s", shellWord(strings.TrimSuffix(path, filepath.Ext(path))+".yaml"))
}
