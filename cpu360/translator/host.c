#include "cpu360/translator/host.h"

bool host_condition_holds(uint64_t flags, enum x86_condition condition)
{
    bool carry = flags & 1, parity = flags >> 2 & 1, zero = flags >> 6 & 1, sign = flags >> 7 & 1;
    bool overflow = flags >> 11 & 1, less = sign != overflow;
    /* For each even condition, in their order. */
    const bool holds[] = { overflow, carry, zero, carry || zero, sign, parity, less, less || zero, true };
    return holds[condition / 2] != (condition & 1);
}

#if defined(__x86_64__) && defined(__linux__)

#include <asm/prctl.h>
#include <signal.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>
#include <xmmintrin.h>

/* CPUID is slow in a virtual machine, and the C run-time has asked it already. */
bool host_can_run_translations(void)
{
#ifdef __clang__
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
#else
    return __builtin_cpu_supports("x86-64-v3");
#endif
}

bool host_set_segment(const uint8_t *window)
{
    return syscall(SYS_arch_prctl, ARCH_SET_GS, window) == 0;
}

static struct {
    const struct code_space *space;
    const void *gate;
    struct host_state *state;
    bool has_tried_ieee, traps_ieee;
    struct sigaction previous_segv, previous_fpe;
} catcher;

static void on_fault(int number, siginfo_t *info, void *context)
{
    greg_t *place = &((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP];
    bool was_sent = info->si_code <= 0;
    if (!was_sent && code_space_holds(catcher.space, (const void *)*place)) {
        catcher.state->stopped_at = (const uint8_t *)*place;
        *place = (greg_t)catcher.gate;
        return;
    }
    uint32_t *control = &((ucontext_t *)context)->uc_mcontext.fpregs->mxcsr;
    if (!was_sent && number == SIGFPE && (~*control & HOST_IEEE_MASKED)) {
        *control |= HOST_IEEE_MASKED;
        catcher.state->must_unmask = true;
        return;
    }
    /* A fault comes again when the instruction is retried. */
    sigaction(number, number == SIGSEGV ? &catcher.previous_segv : &catcher.previous_fpe, NULL);
    if (was_sent)
        raise(number);
}

void host_catch_faults(const struct code_space *space, const void *gate, struct host_state *state)
{
    struct sigaction action = { .sa_sigaction = on_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK };
    host_release_faults(catcher.space);
    catcher.space = space;
    catcher.gate = gate;
    catcher.state = state;
    catcher.has_tried_ieee = false;
    sigaction(SIGSEGV, &action, &catcher.previous_segv);
    sigaction(SIGFPE, &action, &catcher.previous_fpe);

    sigset_t faults;
    sigemptyset(&faults);
    sigaddset(&faults, SIGSEGV);
    sigaddset(&faults, SIGFPE);
    pthread_sigmask(SIG_UNBLOCK, &faults, NULL);
}

void host_release_faults(const struct code_space *space)
{
    if (!space || space != catcher.space)
        return;
    _mm_setcsr(_mm_getcsr() | HOST_IEEE_MASKED);
    sigaction(SIGSEGV, &catcher.previous_segv, NULL);
    sigaction(SIGFPE, &catcher.previous_fpe, NULL);
    catcher.space = NULL;
}

bool host_traps_ieee_exceptions(void)
{
    if (catcher.has_tried_ieee)
        return catcher.traps_ieee;
    double zero = 0;
    _mm_setcsr(HOST_IEEE_UNMASKED);
    __asm__ volatile("divsd %0, %0" : "+x"(zero) : : "memory");
    _mm_setcsr(HOST_IEEE_MASKED);
    catcher.has_tried_ieee = true;
    return catcher.traps_ieee = catcher.state->must_unmask;
}

#else

bool host_traps_ieee_exceptions(void)
{
    return false;
}

bool host_can_run_translations(void)
{
    return false;
}

bool host_set_segment(const uint8_t *window)
{
    (void)window;
    return false;
}

void host_catch_faults(const struct code_space *space, const void *gate, struct host_state *state)
{
    (void)space, (void)gate, (void)state;
}

void host_release_faults(const struct code_space *space)
{
    (void)space;
}

#endif
