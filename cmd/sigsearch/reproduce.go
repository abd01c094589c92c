package main

import "github.com/spf13/cobra"

func reproduceCommands() []*cobra.Command { return nil }
