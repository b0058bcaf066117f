_target_: mini_eg.methods.mini.WatchdogMax
label: Watchdog-Max
