using System.Reflection.Emit;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Inference.Graph;

namespace Inference.Compiler.Emit;

/// <summary>
/// A gather whose positions, in each trip, lie within a few stretches of one vector: those of a small table, of sorted groups or of
/// a narrow matrix's column. It loads the stretches and permutes them, which is several times faster than loading each element.
/// </summary>
/// <remarks>A stretch may reach past the end of its source, which the workspace has room for.</remarks>
internal sealed class GatherWindows
{
    private const int Width = 8, MostWindows = 4;

    private readonly int _windows;
    private readonly long _address;

    // Each trip has a record: where each window starts, and then for each permutation a byte a lane.
    private GatherWindows(BufferPlan buffers, Indices positions, int windows)
    {
        _windows = windows;
        int trips = (positions.Count + Width - 1) / Width;
        byte[] records = new byte[trips * RecordLength];
        for (int trip = 0; trip < trips; trip++)
        {
            Span<byte> record = records.AsSpan(trip * RecordLength, RecordLength);
            Span<int> starts = MemoryMarshal.Cast<byte, int>(record)[..windows];
            int used = Cover(positions, trip, starts);
            for (int lane = 0; lane < Width; lane++)
            {
                (int position, int own) = (At(positions, trip, lane), used - 1);
                while (starts[own] > position)
                {
                    own--;
                }

                // The first permutation joins two windows. Each later one keeps what is there, or takes from one more.
                for (int step = 0; step < Steps; step++)
                {
                    int offset = position - starts[own], kept = step == 0 && own == 0 ? offset : lane;
                    record[ChoicesOf(step) + lane] = (byte)(own == step + 1 ? Width + offset : kept);
                }
            }
        }

        _address = buffers.Pack([records], 1);
    }

    private int Steps => Math.Max(1, _windows - 1);

    private int RecordLength => ChoicesOf(Steps);

    /// <summary>Null if the machine or the positions do not allow it.</summary>
    public static GatherWindows? Find(BufferPlan buffers, Indices positions, int width)
    {
        if (width != Width || !Avx512F.IsSupported || positions.Count > int.MaxValue / 8)
        {
            return null;
        }

        Span<int> starts = stackalloc int[Width];
        int windows = 0;
        for (int trip = 0; trip * Width < positions.Count && windows <= MostWindows; trip++)
        {
            windows = Math.Max(windows, Cover(positions, trip, starts));
        }

        return windows <= MostWindows ? new(buffers, positions, windows) : null;
    }

    /// <summary>Pushes the vector of the trip at a position, which is in bytes.</summary>
    public void Push(MethodWriter method, InstructionSet instructions, Node source, LocalBuilder position)
    {
        ILGenerator il = method.Il;
        method.PushNative(_address);
        il.Emit(OpCodes.Ldloc, position);
        il.Emit(OpCodes.Ldc_I4_6);
        il.Emit(OpCodes.Shr);
        il.Emit(OpCodes.Ldc_I4, RecordLength);
        il.Emit(OpCodes.Mul);
        il.Emit(OpCodes.Add);
        LocalBuilder record = method.Keep(typeof(nint));
        PushWindow(0);
        for (int step = 0; step < Steps; step++)
        {
            il.Emit(OpCodes.Ldloc, record);
            method.Offset(ChoicesOf(step));
            instructions.LoadChoices(il);
            if (_windows > 1)
            {
                PushWindow(step + 1);
            }

            instructions.Permute(il, ofTwo: _windows > 1);
        }

        void PushWindow(int window)
        {
            method.PushAddress(source);
            il.Emit(OpCodes.Ldloc, record);
            method.Offset(window * sizeof(int));
            il.Emit(OpCodes.Ldind_U4);
            il.Emit(OpCodes.Conv_U);
            il.Emit(OpCodes.Ldc_I4_3);
            il.Emit(OpCodes.Shl);
            il.Emit(OpCodes.Add);
            il.Emit(OpCodes.Ldobj, instructions.Type);
        }
    }

    private static int At(Indices positions, int trip, int lane) => positions[Math.Min((trip * Width) + lane, positions.Count - 1)];

    /// <summary>Writes the rising starts of the fewest windows that hold a trip's positions, and returns their number.</summary>
    private static int Cover(Indices positions, int trip, Span<int> starts)
    {
        for (int count = 0, covered = -1; ; count++)
        {
            int least = int.MaxValue;
            for (int lane = 0; lane < Width; lane++)
            {
                int position = At(positions, trip, lane);
                least = position > covered ? Math.Min(least, position) : least;
            }

            if (least == int.MaxValue)
            {
                return count;
            }

            (starts[count], covered) = (least, least + Width - 1);
        }
    }

    private int ChoicesOf(int step) => (_windows * sizeof(int)) + (step * Width);
}
