package watch

import "github.com/fsnotify/fsnotify"

// AskSocket asks as another process would.
var AskSocket = askSocket

// SetAdd replaces the call that watches a folder.
func (o *Options) SetAdd(add func(*fsnotify.Watcher, string) error) { o.add = add }
