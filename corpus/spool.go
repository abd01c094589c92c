package corpus

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/text/extract"
)

// spoolMemory is how much decoded text stays in memory. It is at least headSize.
const spoolMemory = 4 << 20

// spool collects decoded text: in memory while it is small, and then in a temporary file.
type spool struct {
	content
	limit     int64
	cancelled <-chan struct{} // checked on each write, as one read of compressed input can give gigabytes
	file      *os.File
	named     bool // the file is still to be removed, which Windows does not allow while it is open
}

func (s *spool) Write(p []byte) (int, error) {
	select {
	case <-s.cancelled:
		return 0, context.Canceled
	default:
	}
	if s.size+int64(len(p)) > s.limit {
		return 0, extract.ErrOversized
	}
	kept := min(len(p), spoolMemory-len(s.memory))
	s.memory = append(s.memory, p[:kept]...)
	if kept < len(p) {
		if err := s.overflow(p[kept:], s.size+int64(kept)); err != nil {
			const reason = "no room for its text in %s: %s; free some, or set TMPDIR"
			return 0, &extract.Refusal{Retry: true, Reason: fmt.Sprintf(reason, os.TempDir(), walk.Cause(err))}
		}
	}
	s.size += int64(len(p))
	return len(p), nil
}

// overflow writes to the temporary file, whose start is a hole in place of what is in memory.
func (s *spool) overflow(p []byte, offset int64) error {
	if s.file == nil {
		file, err := os.CreateTemp("", "sigsearch-text-")
		if err != nil {
			return err
		}
		s.file, s.whole, s.named = file, file, os.Remove(file.Name()) != nil
	}
	_, err := s.file.WriteAt(p, offset)
	return err
}

func (s *spool) clear() (err error) {
	if s.file != nil {
		if err = s.file.Close(); s.named {
			err = errors.Join(err, os.Remove(s.file.Name()))
		}
	}
	*s = spool{content: content{memory: s.memory[:0]}}
	return err
}
