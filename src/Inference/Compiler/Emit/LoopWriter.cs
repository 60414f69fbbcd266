using System.Reflection.Emit;
using Inference.Graph;

namespace Inference.Compiler.Emit;

/// <summary>Writes a fused loop, or a block of scalars, which is a loop of one trip.</summary>
/// <remarks>
/// A last vector that is only partly data takes the first trip. Its padding is then cleared from the sums, once, and the same code
/// runs over the whole vectors with no mask.
/// </remarks>
internal sealed class LoopWriter
{
    private readonly MethodWriter _method;
    private readonly ILGenerator _il;
    private readonly BodyBuilder _body;
    private readonly List<(Node Node, LocalBuilder Total)> _sums = [];
    private readonly int _width, _length;

    private LoopWriter(MethodWriter method, int width, int length) =>
        (_method, _il, _width, _length, _body) = (method, method.Il, width, length, new BodyBuilder(method, width, length));

    /// <param name="method">The method being written.</param>
    /// <param name="schedule">The schedule that holds the step.</param>
    /// <param name="step">The step.</param>
    /// <param name="lanes">The widest vector to use.</param>
    /// <param name="inChunks">Whether to run over the stretch that the method is given, and leave partial sums.</param>
    public static void Write(MethodWriter method, Schedule schedule, Step step, int lanes, bool inChunks)
    {
        var writer = new LoopWriter(method, step.Length == 1 ? 1 : step.Length <= 4 ? Math.Min(4, lanes) : lanes, step.Length);
        step.Nodes.ForEach(node => writer.Add(node, schedule));
        if (writer._body.Position is null)
        {
            writer._body.Write();
            writer.ClearPadding();
        }
        else
        {
            writer.WriteTrips(writer._body.Position, inChunks);
        }

        writer.StoreSums(inChunks);
    }

    private void Add(Node node, Schedule schedule)
    {
        if (node.Operation is not Sum)
        {
            Lane value = _body.Lower(node, schedule.IsUsedOnce);
            if (schedule.IsStored(node))
            {
                _body.Store(node, value);
            }

            return;
        }

        Lane term = _body[node[0]];
        _il.Emit(OpCodes.Ldc_R8, 0.0);
        _body.Instructions.Broadcast(_il);
        LocalBuilder total = _method.Keep(_body.Instructions.Type);
        _sums.Add((node, total));
        _body.Assign(total, _body.Position is null ? term
            : term.Op == LaneOp.Multiply ? term.Arguments[0].MultiplyAdd(term.Arguments[1], _body.Read(total)) : _body.Read(total) + term);
    }

    private void WriteTrips(LocalBuilder position, bool inChunks)
    {
        long trip = _width * sizeof(double), whole = _length / _width * trip;
        bool hasPadding = _length % _width != 0 && _sums.Count > 0;
        (Label top, Label done) = (_il.DefineLabel(), _il.DefineLabel());
        Action pushStart = inChunks ? _method.PushChunkStart : () => _method.PushNative(0);
        Action pushEnd = inChunks ? _method.PushChunkEnd : () => _method.PushNative(_length % _width == 0 ? whole : whole + trip);

        pushEnd();
        LocalBuilder end = _method.Keep(typeof(nint));
        Set(position, pushStart);
        if (hasPadding)
        {
            SkipUnlessPadded(top);
            Set(position, () => _method.PushNative(whole));
        }

        _il.MarkLabel(top);
        _body.Write();
        _il.Emit(OpCodes.Ldloc, position);
        _method.Offset(trip);
        _il.Emit(OpCodes.Stloc, position);
        RepeatWhileBeforeEnd();
        if (hasPadding)
        {
            SkipUnlessPadded(done);
            ClearPadding();
            Set(position, pushStart);
            Set(end, () => _method.PushNative(whole));
            RepeatWhileBeforeEnd();
        }

        _il.MarkLabel(done);

        void SkipUnlessPadded(Label target)
        {
            _il.Emit(OpCodes.Ldloc, end);
            _method.PushNative(whole);
            _il.Emit(OpCodes.Ble, target);
        }

        void RepeatWhileBeforeEnd()
        {
            _il.Emit(OpCodes.Ldloc, position);
            _il.Emit(OpCodes.Ldloc, end);
            _il.Emit(OpCodes.Blt, top);
        }
    }

    private void Set(LocalBuilder local, Action push)
    {
        push();
        _il.Emit(OpCodes.Stloc, local);
    }

    private void ClearPadding()
    {
        foreach ((_, LocalBuilder total) in _length % _width == 0 ? [] : _sums)
        {
            Set(total, () =>
            {
                _il.Emit(OpCodes.Ldloc, total);
                for (int i = 0; i < _width; i++)
                {
                    _il.Emit(OpCodes.Ldc_R8, BitConverter.Int64BitsToDouble(i < _length % _width ? -1 : 0));
                }

                _body.Instructions.Assemble(_il);
                _body.Instructions.Emit(_il, LaneOp.And);
            });
        }
    }

    private void StoreSums(bool inChunks)
    {
        for (int k = 0; k < _sums.Count; k++)
        {
            if (inChunks)
            {
                _method.PushChunkSum(k);
            }
            else
            {
                _method.PushAddress(_sums[k].Node);
            }

            _il.Emit(OpCodes.Ldloc, _sums[k].Total);
            _body.Instructions.SumElements(_il);
            _il.Emit(OpCodes.Stind_R8);
        }
    }
}
