package format

import (
	"github.com/headroom/headroom/internal/fields"
	"github.com/headroom/headroom/model"
)

func (l *loader) readLog(f *fields.LogFile) *model.Log {
	l.Fail(f.File.Place(), "log: a log's file cannot be read yet", "give a rate")
	return nil
}
