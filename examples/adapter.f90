! A small density solver behind the solver protocol. Save it as adapter.f90, and run:
!
!   gfortran -O2 -o adapter adapter.f90
!   fpt verify --command ./adapter --protocol text --tol 1e-2
!
! The model is dx = (-x + I(t)) dt + sqrt(2 noise) dW from x = start, absorbed at the threshold,
! with I(t) = offset + the sum of amplitude * cos(omega * t + phase).
program adapter
  use, intrinsic :: iso_fortran_env, only: dp => real64, iostat_end, output_unit
  implicit none

  type request
    real(dp) :: noise, start, threshold, offset, t_max, step
    real(dp) :: resolution = 32           ! steps for each unit of time, unless --resolution gives others
    integer :: seed, paths
    real(dp), allocatable :: tones(:, :)  ! a column holds an amplitude, an omega and a phase
    character(32) :: unknown              ! a field that this solver does not take
  end type

  real(dp), parameter :: pi = acos(-1.0_dp)
  ! The kernel ends as a square root. These weights of the last three points, which follow from
  ! zeta(-1/2), zeta(-3/2) and zeta(-5/2), correct the trapezoid rule for that.
  real(dp), parameter :: end_weights(3) = [1.555687_dp, 0.637112_dp, 1.095494_dp]
  type(request) :: asked

  do while (read_request(asked))
    if (asked%unknown == '') then
      ! A sampler uses asked%seed and asked%paths, and sends 'times' and 'paths'.
      call send('density', solve(asked))
    else
      print *, 'unsupported this solver takes no ', asked%unknown
    end if
    print *, 'end'
    flush (output_unit)
  end do

contains

  ! ======== YOUR SOLVER: replace these two functions. ========
  ! The density at 0, step, ... t_max, from Ricciardi's integral equation.
  function solve(r) result(on_grid)
    type(request), intent(in) :: r
    real(dp), allocatable :: on_grid(:), t(:), pull(:), room(:), decay(:), density(:)
    real(dp), allocatable :: weight(:), terms(:)
    real(dp) :: h, omega, first
    integer :: stride, n, i, k

    stride = ceiling(r%step * r%resolution)
    n = nint(r%t_max / r%step) * stride
    h = r%step / stride
    allocate (t(0:n), pull(0:n), room(0:n), decay(0:n), density(0:n), terms(0:n))
    t = [(i * h, i = 0, n)]
    decay = exp(-t)
    weight = [end_weights, (1.0_dp, i = 1, n)]

    ! How far the threshold is above the drive, and above the orbit that x follows without noise.
    pull = r%threshold - r%offset
    room = pull
    do k = 1, size(r%tones, 2)
      omega = r%tones(2, k)
      pull = pull - r%tones(1, k) * cos(omega * t + r%tones(3, k))
      room = room - r%tones(1, k) / hypot(1.0_dp, omega) * cos(omega * t + r%tones(3, k) - atan(omega))
    end do

    density(0) = 0
    do i = 1, n
      first = kernel(r%noise, room(i), pull(i), decay(i), room(0) - r%threshold + r%start)
      terms(:i - 1) = density(:i - 1) * kernel(r%noise, room(i), pull(i), decay(i:1:-1), room(:i - 1))
      density(i) = first - h * sum(weight(i:1:-1) * terms(:i - 1))
    end do
    on_grid = density(0:n:stride)
  end function

  elemental real(dp) function kernel(noise, room, pull, decay, above_orbit)
    real(dp), intent(in) :: noise, room, pull, decay, above_orbit
    real(dp) :: gap, variance

    gap = room - above_orbit * decay
    variance = noise * (1 - decay**2)
    kernel = exp(-gap**2 / (2 * variance)) / sqrt(2 * pi * variance) * (2 * noise * gap / variance - pull)
  end function
  ! ======== The rest speaks the protocol. ========

  ! A line is a name, a count and that many numbers. False when the input has ended.
  logical function read_request(r)
    type(request), intent(out) :: r
    integer, parameter :: most_numbers = 100000
    real(dp), save :: v(most_numbers)
    character(32) :: name
    integer :: count, status, i

    r%unknown = ''
    allocate (r%tones(3, 0))
    do
      read (*, *, iostat=status) name, count, (v(i), i = 1, min(count, most_numbers))
      read_request = status /= iostat_end
      if (.not. read_request) return
      if (status /= 0) stop 'run fpt verify with --protocol text'
      select case (name)
      case ('end'); return
      case ('tMax'); r%t_max = v(1)
      case ('step'); r%step = v(1)
      case ('seed'); r%seed = nint(v(1))
      case ('paths'); r%paths = nint(v(1))
      case ('resolution'); r%resolution = v(1)
      case ('noise'); r%noise = v(1)
      case ('start'); r%start = v(1)
      case ('threshold'); r%threshold = v(1)
      case ('drive'); r%offset = v(1)
      case ('drive.tones'); r%tones = reshape(v(:count), [3, count / 3])
      case default; r%unknown = name
      end select
    end do
  end function

  subroutine send(name, values)
    character(*), intent(in) :: name
    real(dp), intent(in) :: values(:)

    print *, name, size(values), values
  end subroutine
end program
