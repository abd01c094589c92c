package printer

import (
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/search"
)

// Status is search.Status as JSON.
type Status struct {
	Directory  string         `json:"directory"`
	Index      string         `json:"index"`
	Settings   index.Settings `json:"settings"`
	Watched    bool           `json:"watched"`
	Files      int            `json:"files"`
	Blocks     int            `json:"blocks"`
	Segments   int            `json:"segments"`
	TextBytes  int64          `json:"text_bytes"`
	IndexBytes int64          `json:"index_bytes"`
	Engines    []engineSize   `json:"engines"`
	Pending    pending        `json:"pending"`
	Skipped    []skipped      `json:"skipped"`
	Decoded    []decoded      `json:"decoded"`
}

type engineSize struct {
	Name  string `json:"name"`
	Bytes int64  `json:"bytes"`
}

type pending struct {
	Added   int `json:"added"`
	Changed int `json:"changed"`
	Removed int `json:"removed"`
}

// A name is given as base64 too where JSON cannot spell it.
type name struct {
	Path      string `json:"path"`
	PathBytes []byte `json:"path_bytes,omitempty"`
}

func newName(path string) name { return name{path, newData(path).Bytes} }

type skipped struct {
	name
	Reason string `json:"reason"`
}

type decoded struct {
	name
	Format   string `json:"format"`
	Encoding string `json:"encoding"`
	Guessed  bool   `json:"guessed"`
}

// NewStatus converts a status.
func NewStatus(s *search.Status) Status {
	status := Status{
		Directory: s.Root, Index: s.IndexPath, Settings: index.Settings(s.Settings), Watched: s.Watched,
		Files: s.Files, Blocks: s.Blocks, Segments: s.Segments, TextBytes: s.TextBytes, IndexBytes: s.IndexBytes,
		Pending: pending{s.Added, s.Changed, s.Removed}, Skipped: []skipped{}, Decoded: []decoded{},
	}
	for _, engine := range s.Engines {
		status.Engines = append(status.Engines, engineSize(engine))
	}
	for _, file := range s.Skipped {
		status.Skipped = append(status.Skipped, skipped{newName(file.Name), file.Reason})
	}
	for _, file := range s.Decoded {
		status.Decoded = append(status.Decoded, decoded{newName(file.Name), file.Format, file.Encoding, file.Guessed})
	}
	return status
}
