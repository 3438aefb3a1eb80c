using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace DisdroNet.Formats.Products.NetCdf;

/// <summary>The format's own codes.</summary>
internal enum ClassicType
{
    Byte = 1,
    Char = 2,
    Int = 4,
    Float = 5,
    Double = 6,
}

/// <param name="Length">At least 1; the format keeps 0 for a dimension that grows.</param>
internal sealed record Dimension(string Name, int Length);

/// <param name="Values">With the last dimension changing fastest. Read once, when they are written.</param>
internal sealed record Variable(string Name, ClassicType Type, Dimension[] Dimensions, IEnumerable<double> Values)
{
    /// <summary>Each is text, a double, or integers that are written in the variable's type. Nulls are left out.</summary>
    public (string Name, object? Value)[] Attributes { get; init; } = [];
}

/// <summary>
/// Writes Unidata's NetCDF classic format: CDF-1, or CDF-2 where offsets need 64 bits. Every size is known from the dimensions, so the header is followed
/// by the data in one pass, with no seeking.
/// </summary>
internal static class ClassicFile
{
    /// <summary>The size of a variable is written in 32 bits.</summary>
    public const long MostBytesInVariable = uint.MaxValue - Alignment;

    private const int DimensionTag = 10, VariableTag = 11, AttributeTag = 12;
    private const int Alignment = 4;
    private const int ChunkBytes = 1 << 16;

    public static async Task WriteAsync(
        Stream output, (string Name, object? Value)[] attributes, IReadOnlyList<Variable> variables, CancellationToken cancellation)
    {
        // The header holds the offsets of the data, and its length does not depend on them.
        var isLarge = Header(attributes, variables, isLarge: true, dataStart: 0).WrittenCount + variables.Sum(variable => BytesOf(variable) + Alignment) > int.MaxValue;
        var buffer = Header(attributes, variables, isLarge, dataStart: Header(attributes, variables, isLarge, dataStart: 0).WrittenCount);
        foreach (var variable in variables)
        {
            foreach (var value in variable.Values)
            {
                buffer.Value(variable.Type, value);
                if (buffer.WrittenCount >= ChunkBytes)
                {
                    await output.WriteAsync(buffer.WrittenMemory, cancellation);
                    buffer.ResetWrittenCount();
                }
            }

            buffer.Pad(BytesOf(variable));
        }

        await output.WriteAsync(buffer.WrittenMemory, cancellation);
        await output.FlushAsync(cancellation);
    }

    private static ArrayBufferWriter<byte> Header((string, object?)[] attributes, IReadOnlyList<Variable> variables, bool isLarge, long dataStart)
    {
        var header = new ArrayBufferWriter<byte>();
        var dimensions = variables.SelectMany(variable => variable.Dimensions).Distinct().ToList();
        header.Write(isLarge ? "CDF\u0002"u8 : "CDF\u0001"u8);
        header.Integers(0, DimensionTag, dimensions.Count);
        foreach (var dimension in dimensions)
        {
            header.Text(dimension.Name);
            header.Integers(dimension.Length);
        }

        header.Attributes(attributes, ClassicType.Int);
        header.Integers(VariableTag, variables.Count);
        foreach (var variable in variables)
        {
            var size = BytesOf(variable) + PaddingFor(BytesOf(variable));
            header.Text(variable.Name);
            header.Integers([variable.Dimensions.Length, .. variable.Dimensions.Select(dimension => dimensions.IndexOf(dimension))]);
            header.Attributes(variable.Attributes, variable.Type);
            header.Integers((int)variable.Type, unchecked((int)checked((uint)size)));
            header.Integers(isLarge ? [(int)(dataStart >> 32), (int)dataStart] : [(int)dataStart]);
            dataStart += size;
        }

        return header;
    }

    private static void Attributes(this ArrayBufferWriter<byte> header, (string Name, object? Value)[] attributes, ClassicType ownType)
    {
        var present = Array.FindAll(attributes, attribute => attribute.Value is not null);
        header.Integers(present.Length == 0 ? 0 : AttributeTag, present.Length);
        foreach (var (name, value) in present)
        {
            header.Text(name);
            if (value is string text)
            {
                header.Integers((int)ClassicType.Char);
                header.Text(text);
                continue;
            }

            // CF wants a fill value and flag values in the type of their variable.
            double[] numbers = value is int[] integers ? [.. integers] : [(double)value!];
            var type = value is int[] || name == "_FillValue" ? ownType : ClassicType.Double;
            header.Integers((int)type, numbers.Length);
            Array.ForEach(numbers, number => header.Value(type, number));
            header.Pad(numbers.Length * SizeOf(type));
        }
    }

    private static void Text(this ArrayBufferWriter<byte> buffer, string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        buffer.Integers(bytes.Length);
        buffer.Write(bytes);
        buffer.Pad(bytes.Length);
    }

    private static void Integers(this ArrayBufferWriter<byte> buffer, params ReadOnlySpan<int> integers)
    {
        foreach (var integer in integers)
        {
            buffer.Value(ClassicType.Int, integer);
        }
    }

    private static void Value(this ArrayBufferWriter<byte> buffer, ClassicType type, double value)
    {
        var bytes = buffer.GetSpan(sizeof(double));
        switch (type)
        {
            case ClassicType.Double:
                BinaryPrimitives.WriteDoubleBigEndian(bytes, value);
                break;
            case ClassicType.Float:
                BinaryPrimitives.WriteSingleBigEndian(bytes, (float)value);
                break;
            case ClassicType.Int:
                BinaryPrimitives.WriteInt32BigEndian(bytes, (int)value);
                break;
            default:
                bytes[0] = (byte)value;
                break;
        }

        buffer.Advance(SizeOf(type));
    }

    private static void Pad(this ArrayBufferWriter<byte> buffer, long written) => buffer.Write(new byte[PaddingFor(written)]);

    private static int PaddingFor(long written) => (int)((Alignment - written % Alignment) % Alignment);

    private static long BytesOf(Variable variable) =>
        variable.Dimensions.Aggregate((long)SizeOf(variable.Type), (bytes, dimension) => bytes * dimension.Length);

    private static int SizeOf(ClassicType type) => type switch
    {
        ClassicType.Double => sizeof(double),
        ClassicType.Float or ClassicType.Int => sizeof(int),
        _ => sizeof(byte),
    };
}
