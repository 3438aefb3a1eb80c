using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Data;

internal static class DataTables
{
    extension(NetworkDb db)
    {
        public DbSet<StationNote> StationNotes => db.Set<StationNote>();
    }
}
