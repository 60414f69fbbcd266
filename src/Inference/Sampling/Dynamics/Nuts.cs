using System.Numerics;
using System.Runtime.CompilerServices;

namespace Inference.Sampling.Dynamics;

/// <summary>
/// The multinomial No-U-Turn sampler (Hoffman and Gelman 2014; Betancourt 2017), with Stan's three U-turn checks at each merge.
/// </summary>
/// <remarks>
/// A subtree is built by counting through its leaves: leaf n completes one merge for each trailing 1 in n's binary form.
/// Nothing is copied, because each momentum is written straight to the slot where later merges will look for it. An even leaf
/// starts subtrees and goes to First[number of 1s in n]; an odd leaf ends one of depth t, its trailing 1s, and goes to Last[t].
/// </remarks>
internal sealed unsafe class Nuts : ITransition
{
    // Weights are kept as plain numbers, which saves a log and an exp at each merge. They are rescaled before they can overflow.
    private const double LargestLogWeight = 300;

    private readonly Hamiltonian _hamiltonian;
    private readonly VectorPool _pool;
    private readonly double*[] _first, _last, _sums;
    private readonly double*[] _endMomenta = new double*[2];
    private readonly double* _treeSum;
    private StepRefiner? _refiner;

    public Nuts(Hamiltonian hamiltonian, int maxDepth)
    {
        _hamiltonian = hamiltonian;
        _pool = new VectorPool(hamiltonian.Dimension, (3 * maxDepth) + 3);
        _first = new double*[maxDepth];
        _last = new double*[maxDepth];
        _sums = new double*[maxDepth];
        _treeSum = _pool.Take();
        _endMomenta[0] = _pool.Take();
        _endMomenta[1] = _pool.Take();
        for (int depth = 0; depth < maxDepth; depth++)
        {
            _first[depth] = _pool.Take();
            _last[depth] = _pool.Take();
            _sums[depth] = _pool.Take();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TransitionRecord Move(double stepSize, int maxDepth, RandomStream random, int leastDepth = 0, bool splitsSteps = false)
    {
        Hamiltonian hamiltonian = _hamiltonian;
        hamiltonian.DrawMomentum(_treeSum, random);
        for (nint i = 0; i < hamiltonian.Stride; i += Vector<double>.Count)
        {
            Vector.Load(_treeSum + i).Store(_endMomenta[0] + i);
            Vector.Load(_treeSum + i).Store(_endMomenta[1] + i);
        }

        int start = hamiltonian.CurrentIndex;
        var tree = new Tree { StartEnergy = hamiltonian.Current->Energy, Weight = 1, Candidate = start, LeastDepth = leastDepth };
        tree.SplitsSteps = splitsSteps;
        tree.Ends[0] = tree.Ends[1] = start;
        ulong directions = random.NextBits();
        while (tree.Record.Depth < maxDepth && Double(&tree, (int)(directions & 1), stepSize, random))
        {
            directions >>= 1;
        }

        hamiltonian.CurrentIndex = tree.Candidate;
        tree.Record.Acceptance /= tree.Record.Leapfrogs;
        tree.Record.SymmetricAcceptance /= tree.Record.Leapfrogs;
        tree.Record.Leapfrogs += tree.Record.SplitLeapfrogs;
        return tree.Record;
    }

    /// <summary>Adds a subtree as large as the tree at one end: 0 for backward, 1 for forward.</summary>
    /// <returns>Whether the tree may grow further.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Double(Tree* tree, int side, double stepSize, RandomStream random)
    {
        Hamiltonian hamiltonian = _hamiltonian;
        Point* points = hamiltonian.Points;
        int depth = tree->Record.Depth, sign = (2 * side) - 1, end = tree->Ends[side], candidate = end;
        int reserved = (1 << tree->Ends[1 - side]) | (1 << tree->Candidate);
        double step = sign * stepSize, subtreeWeight = 0;
        double* momentum = _endMomenta[side], sum = null;
        for (uint leaf = 0; leaf < 1u << depth; leaf++)
        {
            int merges = BitOperations.TrailingZeroCount(~leaf), ones = BitOperations.PopCount(leaf);
            int next = BitOperations.TrailingZeroCount(~(reserved | (1 << end) | (1 << candidate)));
            double* previous = momentum;
            momentum = merges == 0 ? _first[ones] : _last[merges];
            double error = hamiltonian.Leapfrog(points + end, previous, step, points + next, momentum) - points[end].Energy;
            tree->Record.Leapfrogs++;
            if (tree->SplitsSteps && !(Math.Abs(error) <= StepRefiner.Tolerance)
                && !Split(tree, points + end, previous, step, points + next, momentum))
            {
                return false;
            }

            double logWeight = tree->StartEnergy - points[next].Energy;
            points[next].Offset = points[end].Offset + sign;
            end = next;
            if (Hamiltonian.Diverged(logWeight))
            {
                hamiltonian.CountRejection(points + end);
                tree->Record.Diverged = true;
                return false;
            }

            // Taking each leaf with its share of the weight so far picks among them just as choosing at every merge would.
            double weight = Weigh(tree, logWeight, ref subtreeWeight);
            subtreeWeight += weight;
            int isTaken = random.NextDouble() * subtreeWeight <= weight ? 1 : 0;
            candidate += isTaken * (end - candidate);

            sum = momentum;
            if (merges > 0 && !MergePair(previous, momentum, sum = _sums[merges], hamiltonian.Stride) && tree->LeastDepth <= 1)
            {
                return false;
            }

            for (int level = 1; level < merges; level++)
            {
                if (!Merge(_first[ones - level - 1], _last[level], _sums[level], _first[ones - level], momentum, sum, sum)
                    && tree->LeastDepth <= level + 1)
                {
                    return false;
                }
            }
        }

        // Favouring the new half over the old moves the chain further.
        tree->Candidate = random.NextDouble() * tree->Weight < subtreeWeight ? candidate : tree->Candidate;
        tree->Weight += subtreeWeight;
        tree->Ends[side] = end;
        tree->Record.Depth++;
        bool goesOn = Merge(_endMomenta[1 - side], _endMomenta[side], _treeSum, _first[0], momentum, sum, _treeSum);
        (depth == 0 ? _first : _last)[depth] = _endMomenta[side];
        _endMomenta[side] = momentum;
        return goesOn || tree->LeastDepth > tree->Record.Depth;
    }

    private bool Split(Tree* tree, Point* from, double* momentum, double step, Point* to, double* newMomentum)
    {
        long before = _hamiltonian.Gradients;
        bool isReversible = (_refiner ??= new StepRefiner(_hamiltonian)).Refine(from, momentum, step, to, newMomentum);
        tree->Record.SplitLeapfrogs += (int)(_hamiltonian.Gradients - before);
        return isReversible;
    }

    /// <summary>A leaf's weight on the tree's scale. Also adds the leaf to the acceptance statistics.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Weigh(Tree* tree, double logWeight, ref double subtreeWeight)
    {
        double relative = Math.Exp(logWeight), weight = relative;
        double acceptance = double.MinNative(1, relative);
        tree->Record.Acceptance += acceptance;
        tree->Record.SymmetricAcceptance += 2 * acceptance / (1 + relative);
        if (logWeight > LargestLogWeight || tree->LogScale != 0)
        {
            double logScale = Math.Max(tree->LogScale, logWeight), shrink = Math.Exp(tree->LogScale - logScale);
            tree->LogScale = logScale;
            tree->Weight *= shrink;
            subtreeWeight *= shrink;
            weight = Math.Exp(logWeight - logScale);
        }

        return weight;
    }

    /// <summary><see cref="Merge"/> for two single points, where its three checks are the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool MergePair(double* older, double* newer, double* sum, nint stride)
    {
        Vector<double> atOlder = default, atNewer = default;
        for (nint i = 0; i < stride; i += Vector<double>.Count)
        {
            Vector<double> a = Vector.Load(older + i), b = Vector.Load(newer + i), both = a + b;
            both.Store(sum + i);
            atOlder += a * both;
            atNewer += b * both;
        }

        return Vector.Sum(atOlder) > 0 & Vector.Sum(atNewer) > 0;
    }

    /// <summary>
    /// Sums the momenta of two adjacent parts. A stretch has not turned while the momenta at both its ends point along its sum.
    /// That must hold for the whole, and for each part with the nearest point of the other, or a turn between them is missed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Merge(double* oldFar, double* oldNear, double* oldSum, double* newNear, double* newFar, double* newSum, double* sum)
    {
        Vector<double> whole1 = default, whole2 = default, old1 = default, old2 = default, new1 = default, new2 = default;
        for (nint i = 0, stride = _hamiltonian.Stride; i < stride; i += Vector<double>.Count)
        {
            Vector<double> a = Vector.Load(oldFar + i), b = Vector.Load(oldNear + i);
            Vector<double> c = Vector.Load(newNear + i), d = Vector.Load(newFar + i);
            Vector<double> older = Vector.Load(oldSum + i), newer = Vector.Load(newSum + i);
            Vector<double> whole = older + newer, oldExtended = older + c, newExtended = newer + b;
            whole.Store(sum + i);
            whole1 += a * whole;
            whole2 += d * whole;
            old1 += a * oldExtended;
            old2 += c * oldExtended;
            new1 += b * newExtended;
            new2 += d * newExtended;
        }

        return Vector.Sum(whole1) > 0 & Vector.Sum(whole2) > 0
            & Vector.Sum(old1) > 0 & Vector.Sum(old2) > 0
            & Vector.Sum(new1) > 0 & Vector.Sum(new2) > 0;
    }

    /// <summary>The trajectory so far. Its ends and candidate are indices of the Hamiltonian's points.</summary>
    private struct Tree
    {
        public fixed int Ends[2];
        public int Candidate;
        public int LeastDepth;
        public bool SplitsSteps;
        public double StartEnergy;
        public double Weight;
        public double LogScale;
        public TransitionRecord Record;
    }
}
