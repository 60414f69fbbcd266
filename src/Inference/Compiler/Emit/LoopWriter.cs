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
    private readonly List<Accumulator> _sums = [];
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

        bool mayMultiply = _length >= 8 * _width && schedule.IsUsedOnce(node[0]) && !schedule.IsStored(node[0]);
        _sums.Add(new Accumulator(_method, _body, node, mayMultiply));
    }

    // Trips come in stretches: the padded one, and then blocks short enough for an accumulator's product not to overflow.
    private void WriteTrips(LocalBuilder position, bool inChunks)
    {
        long trip = _width * sizeof(double), whole = _length / _width * trip, padded = _length % _width == 0 ? whole : whole + trip;
        bool clearsPadding = padded > whole && _sums.Count > 0, hasBlocks = _sums.Exists(sum => sum.Multiplies);
        (Label stretch, Label top, Label done) = (_il.DefineLabel(), _il.DefineLabel(), _il.DefineLabel());
        Action pushStart = inChunks ? _method.PushChunkStart : () => _method.PushNative(0);
        (LocalBuilder end, LocalBuilder stop) = (_il.DeclareLocal(typeof(nint)), _il.DeclareLocal(typeof(nint)));
        Set(end, inChunks ? _method.PushChunkEnd : () => _method.PushNative(padded));
        Set(position, pushStart);
        if (clearsPadding)
        {
            SkipUnlessPadded(stretch);
            Set(position, () => _method.PushNative(whole));
        }

        _il.MarkLabel(stretch);
        Set(stop, () => _il.Emit(OpCodes.Ldloc, end));
        if (hasBlocks)
        {
            Set(stop, () => PushPositionPlus(Accumulator.MostTrips * trip));
            BranchIfLess(stop, end, top);
            Set(stop, () => _il.Emit(OpCodes.Ldloc, end));
        }

        _il.MarkLabel(top);
        _body.Write();
        Set(position, () => PushPositionPlus(trip));
        BranchIfLess(position, stop, top);
        if (hasBlocks)
        {
            _sums.ForEach(sum => sum.WriteFlush());
            BranchIfLess(position, end, stretch);
        }

        if (clearsPadding)
        {
            SkipUnlessPadded(done);
            ClearPadding();
            Set(position, pushStart);
            Set(end, () => _method.PushNative(whole));
            BranchIfLess(position, end, stretch);
        }

        _il.MarkLabel(done);

        void PushPositionPlus(long bytes)
        {
            _il.Emit(OpCodes.Ldloc, position);
            _method.Offset(bytes);
        }

        void SkipUnlessPadded(Label target)
        {
            _il.Emit(OpCodes.Ldloc, end);
            _method.PushNative(whole);
            _il.Emit(OpCodes.Ble, target);
        }
    }

    private void BranchIfLess(LocalBuilder a, LocalBuilder b, Label target)
    {
        _il.Emit(OpCodes.Ldloc, a);
        _il.Emit(OpCodes.Ldloc, b);
        _il.Emit(OpCodes.Blt, target);
    }

    private void Set(LocalBuilder local, Action push)
    {
        push();
        _il.Emit(OpCodes.Stloc, local);
    }

    private void ClearPadding()
    {
        foreach (LocalBuilder total in _length % _width == 0 ? [] : _sums.ConvertAll(sum => sum.Total))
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
