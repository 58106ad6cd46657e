// Keeps the libraries from starting threads of their own, or binding ours, while they load.
#pragma once

namespace stiles {

/// Gives the process its cores back. It must be the first thing that main() does.
void release_cores();

}  // namespace stiles
