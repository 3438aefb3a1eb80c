using System.Numerics;
using DisdroNet.Core;
using DisdroNet.Formats.Clocks;
using DisdroNet.Formats.Input;
using PureHDF;

namespace DisdroNet.Formats.Disdrometers;

/// <summary>Reads the raw counts of a DISDRODB NetCDF-4 file (levels L0B and L0C), with the classes that the file itself gives.</summary>
internal sealed class DisdroDbFile(IH5Group file, ReadContext context)
{
    private const string CountsName = "raw_drop_number";
    private const int MostClasses = 256;

    public static SeriesContent Read(ArraySegment<byte> data, ReadContext context)
    {
        context.RowWord = "record";
        try
        {
            using var stream = new WatchedStream(data, context.Limits);
            using var file = H5File.Open(stream);
            return new DisdroDbFile(file, context).Read();
        }
        catch (Exception error) when (error is not BadInputException)
        {
            // The library reports a damaged file through many kinds of exception, and may wrap ours.
            throw error.GetBaseException() as InputTooLargeException ?? new BadInputException("The NetCDF file is damaged or cut off.", error);
        }
    }

    private SeriesContent Read()
    {
        var counts = Variable(CountsName);
        var times = Times();
        (double Lower, double Upper)[] sizes = [.. Classes("diameter_bin_lower").Zip(Classes("diameter_bin_upper"))];
        var speeds = counts.Space.Rank == 3 ? Classes("velocity_bin_center") : null;
        if (sizes.Any(size => !(size.Lower >= 0 && size.Upper > size.Lower && size.Upper < 1000)) || sizes.Zip(sizes.Skip(1)).Any(pair => pair.Second.Lower <= pair.First.Lower))
        {
            throw new BadInputException("The NetCDF file's diameter classes do not rise from one to the next.");
        }

        var instrument = speeds is null ? null : new Instrument("", sizes, speeds, SizeRunsFastest(counts, times.Length, sizes.Length, speeds.Length), sizes[0].Lower == 0 ? 0.25 : 0);
        if (instrument is null ? !counts.Space.Dimensions.SequenceEqual([(ulong)times.Length, (ulong)sizes.Length]) : instrument.Classes.Count == 0)
        {
            throw WrongShape();
        }

        var classes = sizes.Select(size => Instrument.SizeOf(size.Lower, size.Upper)).ToList();
        var (valueAt, fill) = (Values(counts), FillValue(counts));
        var (spectra, matrix) = (new SpectrumList(context), new int[instrument?.Cells ?? sizes.Length]);
        for (var record = 0; record < times.Length; record++)
        {
            if (times[record] is not { } time || !TryFill(matrix, valueAt, record * matrix.Length, fill))
            {
                context.Skip(record + 1, ReadContext.NoValue);
                continue;
            }

            spectra.Add(time, record + 1, instrument?.RainIn(matrix) ?? new DropCounts(classes, [.. matrix], matrix.Sum(count => (long)count)));
        }

        return spectra.Finish("DISDRODB NetCDF", new Clock(), isFiltered: instrument is not null);
    }

    private static BadInputException WrongShape() => new($"The NetCDF variable {CountsName} does not run over time, then diameter and velocity.");

    private static bool TryFill(int[] matrix, Func<int, double> valueAt, int start, double? fill)
    {
        for (var cell = 0; cell < matrix.Length; cell++)
        {
            var value = valueAt(start + cell);
            if (value is not (>= 0 and <= SpectrumList.MostInACell / 2) || value == fill)
            {
                return false;
            }

            matrix[cell] = (int)Math.Round(value);
        }

        return true;
    }

    private static double? FillValue(IH5Dataset variable) =>
        variable.AttributeExists("_FillValue") && variable.Attribute("_FillValue") is var fill ? Numbers(fill.Type, new AttributeSource(fill))(0) : null;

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

    private IH5Dataset Variable(string name) =>
        file.LinkExists(name) ? file.Dataset(name) : throw new BadInputException($"The NetCDF file has no variable {name}, as DISDRODB's L0B and L0C files do.");

    private Func<int, double> Values(IH5Dataset variable)
    {
        double BytesOf(IEnumerable<ulong> lengths) => lengths.Aggregate((double)variable.Type.Size, (bytes, length) => bytes * length);
        var chunkBytes = variable.Layout.Class == H5DataLayoutClass.Chunked ? BytesOf(variable.Layout.Chunks) : 0;
        if (Math.Max(BytesOf(variable.Space.Dimensions), chunkBytes) > Math.Min(context.Limits.MaxBytes, int.MaxValue))
        {
            throw InputStream.TooLarge(context.Limits);
        }

        return variable.AttributeExists("scale_factor") || variable.AttributeExists("add_offset")
            ? throw new BadInputException($"The NetCDF variable {variable.Name} is packed with a scale, which DISDRODB's counts, classes and times never are.")
            : Numbers(variable.Type, new DatasetSource(variable));
    }

    private double[] Classes(string name) => Variable(name) is { Space.Dimensions: [> 0 and <= MostClasses and var count] } variable
        ? [.. Enumerable.Range(0, (int)count).Select(Values(variable)).Select(value => Math.Round(value, 5))]
        : throw new BadInputException($"The NetCDF variable {name} is not a list of up to {MostClasses} classes.");

    // A Parsivel has 32 classes of each, so only the dimensions' ids tell which comes first.
    private bool SizeRunsFastest(IH5Dataset counts, int times, int sizes, int speeds)
    {
        var shape = counts.Space.Dimensions;
        var speed = Variable("velocity_bin_center");
        var speedIsSecond = sizes != speeds ? shape[1] == (ulong)speeds
            : counts.AttributeExists("_Netcdf4Coordinates") && speed.AttributeExists("_Netcdf4Dimid")
                ? counts.Attribute("_Netcdf4Coordinates").Read<int[]>()[1] == speed.Attribute("_Netcdf4Dimid").Read<int>()
                : counts.AttributeExists("DIMENSION_LIST") && SecondDimension(counts) == speed.Name;
        return shape.SequenceEqual([(ulong)times, (ulong)(speedIsSecond ? speeds : sizes), (ulong)(speedIsSecond ? sizes : speeds)]) ? speedIsSecond : throw WrongShape();
    }

    private string SecondDimension(IH5Dataset counts) =>
        ((PureHDF.VOL.Native.NativeGroup)file).Get(counts.Attribute("DIMENSION_LIST").Read<PureHDF.VOL.Native.NativeObjectReference1[][]>()[1][0]).Name;

    private Stamp?[] Times()
    {
        var variable = Variable("time");
        var units = variable.AttributeExists("units") ? variable.Attribute("units").Read<string>() : "";
        var parts = units.Split(" since ");
        double? seconds = parts[0].Trim().TrimEnd('s') switch
        {
            "nanosecond" => 1e-9,
            "microsecond" => 1e-6,
            "millisecond" => 1e-3,
            "second" => 1,
            "minute" => 60,
            "hour" => 3600,
            "day" => 86_400,
            _ => null,
        };
        if (parts.Length != 2 || seconds is null || StampParser.Parse(parts[1]) is not { Shape: DateShape.Known } since || since.ClockTime(DateOrder.Ymd) is not { } epoch)
        {
            throw new BadInputException($"The NetCDF time has the units {ReadContext.Quote(units)}, not ones such as 'seconds since 1970-01-01'.");
        }

        // In the CF conventions a time without a zone is UTC.
        var (valueAt, start) = (Values(variable), (epoch.AddMinutes(-(since.OffsetMinutes ?? 0)) - DateTime.UnixEpoch).TotalSeconds);
        var count = variable.Space.Dimensions is [var length] ? (int)length : throw WrongShape();
        var stamps = new RecordList<Stamp?>(context.Limits);
        foreach (var time in Enumerable.Range(0, count).Select(index => start + valueAt(index) * seconds.Value))
        {
            stamps.Add(Math.Abs(time) < 1e10 ? Stamp.Of(DateTime.UnixEpoch.AddTicks((long)Math.Round(time * 1000) * TimeSpan.TicksPerMillisecond), 0) : null);
        }

        return stamps.Span.ToArray();
    }

    /// <summary>The library's variables and attributes are read alike, but share no interface.</summary>
    private interface ISource
    {
        T[] Read<T>();
    }

    private sealed record DatasetSource(IH5Dataset Dataset) : ISource
    {
        public T[] Read<T>() => Dataset.Read<T[]>();
    }

    private sealed record AttributeSource(IH5Attribute Attribute) : ISource
    {
        public T[] Read<T>() => Attribute.Read<T[]>();
    }
}
