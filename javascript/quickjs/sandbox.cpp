#include "javascript/quickjs/sandbox.hpp"

#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace shale::javascript {

#if defined(__x86_64__) || defined(__aarch64__)
namespace {

#ifdef __x86_64__
constexpr uint32_t own_architecture = AUDIT_ARCH_X86_64;
constexpr uint32_t poll_call = SYS_poll;
#else
constexpr uint32_t own_architecture = AUDIT_ARCH_AARCH64;
constexpr uint32_t poll_call = SYS_ppoll;
#endif

constexpr uint32_t allowed_calls[] = {
    SYS_recvfrom,     SYS_sendto,          SYS_write,         poll_call,        SYS_brk,
    SYS_mmap,         SYS_mremap,          SYS_munmap,        SYS_mprotect,     SYS_madvise,
    SYS_futex,        SYS_sched_yield,     SYS_clock_gettime, SYS_gettimeofday, SYS_nanosleep,
    SYS_getrandom,    SYS_clock_nanosleep, SYS_getpid,        SYS_gettid,       SYS_rt_sigprocmask,
    SYS_rt_sigreturn, SYS_restart_syscall, SYS_exit,          SYS_exit_group,
};

}  // namespace

bool forbid_system_calls() {
  std::vector<sock_filter> steps = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, arch)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, own_architecture, 1, 0),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS),
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
  };
  std::vector<uint32_t> calls(std::begin(allowed_calls), std::end(allowed_calls));
#ifdef __SANITIZE_ADDRESS__
  // The sanitizers test memory by writing it to a pipe, and look at the signal stack on a throw.
  calls.insert(calls.end(), {SYS_pipe2, SYS_close, SYS_fcntl, SYS_sigaltstack});
#endif
  for (const uint32_t call : calls) {
    steps.push_back(BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 1));
    steps.push_back(BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW));
  }
  steps.push_back(BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM));
  const sock_fprog program{static_cast<unsigned short>(steps.size()), steps.data()};
  return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
         syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_TSYNC, &program) == 0;
}
#else
bool forbid_system_calls() {
  return true;
}
#endif

}  // namespace shale::javascript
