"""Choose the kind of folder, local or in a bucket, that serves a location."""

from seisporo.core.location import Location, Url
from seisporo.store.folder import Folder
from seisporo.store.local_folder import LocalFolder


def open_folder(location: Location) -> Folder:
    if isinstance(location, Url):
        # Imported here, since obstore would slow the start of every other job.
        from seisporo.store.bucket_folder import BucketFolder

        return BucketFolder(location)
    return LocalFolder(location)
