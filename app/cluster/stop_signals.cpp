#include "app/cluster/stop_signals.hpp"

#include <array>
#include <atomic>
#include <csignal>

namespace stiles {
namespace {

constexpr std::array stopping_signals{SIGUSR1, SIGTERM, SIGINT};
std::atomic<int> received_signal = 0;

void mask_stopping_signals(int how) {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : stopping_signals) sigaddset(&signals, signal);
  pthread_sigmask(how, &signals, nullptr);
}

void set_signal_handler(int signal, void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

}  // namespace

void hold_stop_signals() { mask_stopping_signals(SIG_BLOCK); }

void release_stop_signals(bool caught) {
  // A limit on file size then fails a write, with a message, as a full disk does.
  set_signal_handler(SIGXFSZ, SIG_IGN);
  if (caught) {
    set_signal_handler(SIGPIPE, SIG_IGN);  // A run outlives the reader of its messages.
    for (const int signal : stopping_signals) {
      set_signal_handler(signal, [](int number) { received_signal = number; });
    }
  }
  mask_stopping_signals(SIG_UNBLOCK);
}

int stop_signal() { return received_signal; }

const char* stop_signal_name(int signal) {
  if (signal == SIGUSR1) return "SIGUSR1";
  return signal == SIGTERM ? "SIGTERM" : "SIGINT";
}

}  // namespace stiles
