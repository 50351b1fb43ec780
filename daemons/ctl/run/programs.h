/* Where programs are. The caller frees each path. */
#pragma once

/* The folder that holds this program, and so the rest of Cellgate's. */
char *programs_folder(void);

/* The first program of that name in a list of folders like PATH, which may be NULL; or NULL. */
char *programs_find(const char *name, const char *folders);
