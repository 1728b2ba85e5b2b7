bool all false
bool time_only false
bool model_only false
