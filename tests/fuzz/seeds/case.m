function mpc = tiny
%{
mpc.bus = [];
%}
mpc.version = '2';
mpc.bus = [ 1 3; 2 1; 5 2 ]; % buses
mpc.gen = [
	1, 0, 0, 0, 0, 1, 100, 1;
];
mpc.branch = [
	1 2 0 0.5 0 0 0 0 0 0 1;
	2 5 0 -0.25 0 0 0 0 ...
	0.9 0 1
];
mpc.bus_name = {'a]'; 'b%'};
[F, T, R, X] = idx_brch;
base = sqrt(mpc.bus(1, 2)) * 1e3;
if base, mpc.branch(:, [R X]) = mpc.branch(:, 3:4) ./ -base^2; else, f(mpc'); end
for k = 1:2, mpc.gen(k, PG) = 1; end
mpc.switch = [];
