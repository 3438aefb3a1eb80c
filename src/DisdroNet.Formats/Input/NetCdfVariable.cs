using System.Numerics;
using DisdroNet.Core;
using PureHDF;
using PureHDF.VOL.Native;

namespace DisdroNet.Formats.Input;

/// <summary>A numeric variable of a NetCDF-4 file, whatever type it is stored in.</summary>
internal sealed class NetCdfVariable(NativeFile file, IH5Dataset dataset, ReadLimits limits)
{
    /// <summary>The library's variables and attributes are read alike, but share no interface.</summary>
    private interface ISource
    {
        T[] Read<T>();
    }

    public int[] Shape => Array.ConvertAll(dataset.Space.Dimensions, int.CreateSaturating);

    public string Units => dataset.AttributeExists("units") ? dataset.Attribute("units").Read<string>() : "";

    public double? FillValue =>
        dataset.AttributeExists("_FillValue") && dataset.Attribute("_FillValue") is var fill ? Numbers(fill.Type, new AttributeSource(fill))(0) : null;

    /// <summary>The name of one of the variable's dimensions; null where the file does not say.</summary>
    public string? DimensionName(int axis) => dataset.AttributeExists("DIMENSION_LIST")
        ? file.Get(dataset.Attribute("DIMENSION_LIST").Read<NativeObjectReference1[][]>()[axis][0]).Name
        : null;

    /// <summary>Reads all the values, which stay in their stored size.</summary>
    /// <returns>The value at an index, the last dimension running fastest.</returns>
    public Func<int, double> Read()
    {
        double BytesOf(ulong[] lengths) => lengths.Aggregate((double)dataset.Type.Size, (bytes, length) => bytes * length);

        var chunkBytes = dataset.Layout.Class == H5DataLayoutClass.Chunked ? BytesOf(dataset.Layout.Chunks) : 0;
        if (Math.Max(BytesOf(dataset.Space.Dimensions), chunkBytes) > Math.Min(limits.MaxBytes, int.MaxValue))
        {
            throw InputStream.TooLarge(limits);
        }

        return dataset.AttributeExists("scale_factor") || dataset.AttributeExists("add_offset")
            ? throw new BadInputException($"The NetCDF variable {dataset.Name} is packed with a scale. Save it unpacked.")
            : Numbers(dataset.Type, new DatasetSource(dataset));
    }

    private static Func<int, double> Numbers(IH5DataType type, ISource source) => (type.Class, type.Size) switch
    {
        (H5DataTypeClass.FloatingPoint, 4) => Widen(source.Read<float>()),
        (H5DataTypeClass.FloatingPoint, 8) => Widen(source.Read<double>()),
        (H5DataTypeClass.FixedPoint, 1) => type.FixedPoint.IsSigned ? Widen(source.Read<sbyte>()) : Widen(source.Read<byte>()),
        (H5DataTypeClass.FixedPoint, 2) => type.FixedPoint.IsSigned ? Widen(source.Read<short>()) : Widen(source.Read<ushort>()),
        (H5DataTypeClass.FixedPoint, 4) => type.FixedPoint.IsSigned ? Widen(source.Read<int>()) : Widen(source.Read<uint>()),
        (H5DataTypeClass.FixedPoint, 8) => Widen(source.Read<long>()),
        _ => throw new BadInputException("A NetCDF variable that must hold numbers does not."),
    };

    private static Func<int, double> Widen<T>(T[] values)
        where T : INumber<T> => index => double.CreateTruncating(values[index]);

    private sealed record DatasetSource(IH5Dataset Dataset) : ISource
    {
        public T[] Read<T>() => Dataset.Read<T[]>();
    }

    private sealed record AttributeSource(IH5Attribute Attribute) : ISource
    {
        public T[] Read<T>() => Attribute.Read<T[]>();
    }
}
