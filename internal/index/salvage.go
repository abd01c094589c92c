package index

import (
	"encoding/json"
	"errors"

	"github.com/sigsearch/sigsearch/internal/index/segment"
)

// OpenDamaged opens as much of an index as it can, and lists the damage that it passed over. If the manifest is
// lost, the snapshot has no files, and the settings that the segments hold.
func OpenDamaged(l Location) (s *Snapshot, damage []error, err error) {
	if s, damage, err = load(l, nil); err != nil {
		return nil, nil, err
	}
	if _, _, err := s.Settings.Resolve(); err != nil {
		damage = append(damage, s.file.Corrupt("has impossible settings"))
		s.Close()
		s = Unindexed(l, DefaultSettings())
	}
	if !s.Exists() {
		s.Settings = salvageSettings(l.Dir)
	}
	return s, damage, nil
}

// Salvage returns a snapshot to use in place of a damaged index: it has the settings, if they survive, and no
// files.
func Salvage(l Location) *Snapshot {
	if s, _, err := OpenDamaged(l); err == nil {
		defer s.Close()
		return Unindexed(l, s.Settings)
	}
	return Unindexed(l, salvageSettings(l.Dir))
}

// salvageSettings returns the copy of the settings in any sound segment.
func salvageSettings(dir string) Settings {
	for _, name := range segmentNames(dir) {
		if s, err := segment.Open(dir, segment.Ref{Name: name}); err == nil {
			var settings Settings
			data, err := s.Settings()
			err = errors.Join(err, json.Unmarshal(data, &settings))
			s.Close()
			if _, _, unusable := settings.Resolve(); err == nil && unusable == nil {
				return settings
			}
		}
	}
	return DefaultSettings()
}
