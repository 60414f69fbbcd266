using System.Reflection.Emit;
using System.Runtime.Intrinsics.X86;
using Inference.Graph;

namespace Inference.Compiler.Emit;

/// <summary>
/// The lanes of one trip through a loop, or of a block of scalars. It knows how to load each node that comes from outside: data from
/// a packed copy, other vectors from the workspace, and scalars from registers filled before the loop.
/// </summary>
internal sealed class BodyBuilder
{
    private readonly MethodWriter _method;
    private readonly ILGenerator _il;
    private readonly Dictionary<Node, Lane> _lanes = [];
    private readonly List<double[]> _data = [];
    private readonly List<(Lane Value, Action<Action> Consume)> _results = [];
    private readonly int _length;
    private LocalBuilder? _dataAddress;

    /// <param name="method">The method being written.</param>
    /// <param name="width">How many elements a trip takes.</param>
    /// <param name="length">How many there are in all.</param>
    public BodyBuilder(MethodWriter method, int width, int length)
    {
        (_method, _il, _length) = (method, method.Il, length);
        (Graph, Instructions) = (new LaneGraph(width), InstructionSet.For(width));
        Position = length > width ? _il.DeclareLocal(typeof(nint)) : null;
    }

    public LaneGraph Graph { get; }

    public InstructionSet Instructions { get; }

    /// <summary>The offset in bytes of the current trip; null if there is only one.</summary>
    public LocalBuilder? Position { get; }

    /// <summary>A node's lane. Call this before the loop opens, since it may write code that runs once.</summary>
    public Lane this[Node node]
    {
        get => _lanes.TryGetValue(node, out Lane? lane) ? lane : _lanes[node] = Load(node);
        set => _lanes[node] = value;
    }

    public Lane Lower(Node node, Func<Node, bool> isUsedOnce) => this[node] = node.Operation is Gather gather
        ? LoadScattered(node[0], gather.Positions)
        : Lowering.Lower(node, Array.ConvertAll(node.Arguments, argument => this[argument]), isUsedOnce);

    public Lane Read(LocalBuilder local) => Graph.Source(() => _il.Emit(OpCodes.Ldloc, local));

    public void Assign(LocalBuilder local, Lane value) => _results.Add((value, push =>
    {
        push();
        _il.Emit(OpCodes.Stloc, local);
    }
    ));

    /// <summary>Stores a lane at the current trip's place in a node, counted from one of its elements.</summary>
    public void Store(Node node, Lane value, int firstElement = 0) => _results.Add((value, push =>
    {
        _method.PushAddress(node, firstElement);
        AddPosition();
        push();
        _il.Emit(OpCodes.Stobj, Instructions.Type);
    }
    ));

    /// <summary>Writes the trip.</summary>
    public void Write()
    {
        if (_data.Count > 0)
        {
            _method.PushNative(_method.Buffers.Pack(_data, Graph.Width));
            AddPosition(OpCodes.Mul, _data.Count);
            _dataAddress = _method.Keep(typeof(nint));

            // Data that outgrow the cache are asked for well ahead, so that reading them overlaps the arithmetic.
            int bytes = _length >= ChunkedLoop.ShortestLength && Sse.IsSupported ? _data.Count * Graph.Width * sizeof(double) : 0;
            for (int line = 0; line < bytes; line += 64)
            {
                _il.Emit(OpCodes.Ldloc, _dataAddress);
                _method.Offset(Math.Max(4096, 2 * bytes) + line);
                _il.Emit(OpCodes.Call, typeof(Sse).GetMethod(nameof(Sse.Prefetch0))!);
            }
        }

        new LaneWriter(_method, Instructions, () =>
        {
            _method.PushNative((long)_length * sizeof(double));
            AddPosition(OpCodes.Mul, -1);
        }).Write(_results);
    }

    private Lane Load(Node node)
    {
        if (node.Values is [var number])
        {
            return Graph.Number(number);
        }

        if (node.Values is { } values)
        {
            int column = _data.Count;
            _data.Add(values);
            return Graph.Source(() =>
            {
                _il.Emit(OpCodes.Ldloc, _dataAddress!);
                _method.Offset((long)column * Graph.Width * sizeof(double));
                _il.Emit(OpCodes.Ldobj, Instructions.Type);
            });
        }

        if (node.Length > 1)
        {
            return Graph.Source(() =>
            {
                _method.PushAddress(node);
                AddPosition();
                _il.Emit(OpCodes.Ldobj, Instructions.Type);
            });
        }

        if (Position is null)
        {
            return Graph.Source(PushBroadcast);
        }

        PushBroadcast();
        return Read(_method.Keep(Instructions.Type));

        void PushBroadcast()
        {
            _method.PushScalar(node);
            Instructions.Broadcast(_il);
        }
    }

    private Lane LoadScattered(Node source, Indices positions)
    {
        if (Position is not null && GatherWindows.Find(_method.Buffers, positions, Graph.Width) is { } windows)
        {
            return Graph.Source(() => windows.Push(_method, Instructions, source, Position));
        }

        long indices = Position is null ? 0 : _method.Buffers.Pack([positions.AsArray()], Graph.Width);
        return Graph.Source(() =>
        {
            LocalBuilder? trip = null;
            if (Position is not null)
            {
                // An index takes half the bytes of a double.
                _method.PushNative(indices);
                AddPosition(OpCodes.Shr, 1);
                trip = _method.Keep(typeof(nint));
            }

            for (int i = 0; i < Graph.Width; i++)
            {
                _method.PushAddress(source, trip is null ? positions[Math.Min(i, _length - 1)] : 0);
                if (trip is not null)
                {
                    _il.Emit(OpCodes.Ldloc, trip);
                    _method.Offset(i * sizeof(int));
                    _il.Emit(OpCodes.Ldind_U4);
                    _il.Emit(OpCodes.Conv_U);
                    _il.Emit(OpCodes.Ldc_I4_3);
                    _il.Emit(OpCodes.Shl);
                    _il.Emit(OpCodes.Add);
                }

                _il.Emit(OpCodes.Ldind_R8);
            }

            Instructions.Assemble(_il);
        });
    }

    private void AddPosition() => AddPosition(OpCodes.Mul, 1);

    private void AddPosition(OpCode scaling, int by)
    {
        if (Position is not null)
        {
            _il.Emit(OpCodes.Ldloc, Position);
            _il.Emit(OpCodes.Ldc_I4, by);
            _il.Emit(scaling);
            _il.Emit(OpCodes.Add);
        }
    }
}
